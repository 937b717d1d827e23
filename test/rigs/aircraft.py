"""A follower wired straight to a simulated drone, for flying missions without ROS."""

from wsn_mission_planner.onboard.follower import Follower
from wsn_mission_planner.onboard.radio import Radio
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.onboard.velocity_control import VelocityControl
from wsn_mission_planner.protocol.messages import Vehicle
from wsn_mission_planner.simulation.errors import Errors
from wsn_mission_planner.simulation.multicopter import Dynamics, SimulatedDrone


class Aircraft:
    """What the collector and the simulator do for one drone, with the faults that they can have."""

    def __init__(
        self,
        name: str,
        vehicle: Vehicle,
        *,
        radio: Radio | None = None,
        errors: Errors | None = None,
        tuning: Tuning | None = None,
        **dynamics,
    ) -> None:
        self.body = SimulatedDrone(vehicle, Dynamics(**dynamics), errors, name)
        self.tuning = tuning or Tuning()
        self._name, self._radio = name, radio
        self._blind_s = 0.0
        self.restart()

    def restart(self) -> None:
        """Start a new follower, which knows nothing."""
        self.control = VelocityControl(self.tuning)
        self.follower = Follower(self._name, self.control, radio=self._radio, tuning=self.tuning)

    def on_odometry(self, odometry):
        return self.control.on_odometry(odometry, self.follower.step)

    def step(
        self, time_s: float, dt_s: float, *, odometry: bool = True, running: bool = True
    ) -> None:
        """Steer at `time_s`, then fly for `dt_s`. Unless `running`, nothing is commanded."""
        body, follower = self.body, self.follower
        self._blind_s = 0.0 if odometry else self._blind_s + dt_s
        if running and body.has_battery:
            follower.on_battery(body.charge)
        if running and odometry:
            body.command(self.on_odometry(body.odometry(time_s)))
        elif running and self._blind_s > follower.tuning.odometry_timeout:
            body.command(self.control.on_stale_odometry(follower.step, self._blind_s))
        body.step(dt_s)
