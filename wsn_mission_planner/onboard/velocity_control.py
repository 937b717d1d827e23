"""The back end that flies in closed loop: odometry in, velocity commands out."""

import math
from collections.abc import Callable, Sequence

from wsn_mission_planner.model import Waypoint
from wsn_mission_planner.model.motion import COLLECTOR
from wsn_mission_planner.onboard.control_monitor import ControlMonitor
from wsn_mission_planner.onboard.ground_contact import PRESS_M_S, Contact, GroundContact
from wsn_mission_planner.onboard.motion import (
    STILL,
    Odometry,
    heading_of,
    to_command_frame,
    to_map,
)
from wsn_mission_planner.onboard.odometry_check import STALE, OdometryCheck
from wsn_mission_planner.onboard.path_tracking import length_m, with_berth
from wsn_mission_planner.onboard.steering import Steering
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.onboard.vehicle_interface import SETTLING, Onward, VehicleState
from wsn_mission_planner.protocol.messages import XY, XYZ, Vehicle
from wsn_mission_planner.protocol.vehicles import motion_in

_AT_LEVEL_M = 0.3
_LANDING_SIGMAS = 6.0  # the height has drifted both at the take-off and at the landing
_PRESS_GAIN_M_S2 = (
    1.0  # a drone that seems to have touched is pressed harder, in case of an updraft
)
_MOST_PRESS_M_S = 1.0
_HIGHEST_GROUND_M = 10.0  # above where the landing speed begins
# A drone that gusts keep from settling gets a wider tolerance after this long, at this rate.
_SETTLING_S, _WIDENING_M_S = 4.0, 0.25
_NEAR_END_M = 2.0
_SAME_HEIGHT_M = 2.0
# Without odometry, a clear push is still countered for this long.
_CLEAR_PUSH_M_S, _BLIND_S = 0.3, 30.0

Decide = Callable[[], None]


class VelocityControl:
    """A `VehicleInterface` for any stack that takes velocities.

    Heights count from where the drone last took off, so a steady error of the height has no effect.
    """

    def __init__(self, tuning: Tuning) -> None:
        self.state: VehicleState | None = None
        self._tuning = tuning
        self._check = OdometryCheck(tuning.odometry_timeout)
        self._contact = GroundContact(tuning.lag)
        self._steering, self._monitor = Steering(tuning), ControlMonitor(tuning)
        self._odometry = Odometry(0.0, STILL)
        self._vehicle: Vehicle | None = None
        self._landing_m_s, self._landing_height_m = (
            COLLECTOR.motion[name] for name in ("landing_speed", "landing_height")
        )
        self._reports_airborne = False
        self._zero_m = 0.0  # taken off the measured height
        self._column_z_m: float | None = None  # the top or the foot; None: it follows the track
        self._limit_m_s, self._near_s = math.inf, 0.0
        self._told: XYZ = STILL  # in the map's frame
        self._answer: XYZ = STILL

    @property
    def has_arrived(self) -> bool:
        state, track = self.state, self._steering.track
        if state is None or self._monitor.reason:
            return False
        slack_m = max(0.0, self._near_s - _SETTLING_S) * _WIDENING_M_S
        if self._column_z_m is not None:
            return (
                self._is_flat or abs(state.position[2] - self._column_z_m) <= _AT_LEVEL_M + slack_m
            )
        near = math.dist(state.place, track.end[:2]) <= self._tuning.arrival_tolerance + slack_m
        return near and track.left_on_last_leg_m <= _NEAR_END_M + self._tuning.arrival_tolerance

    def fit(self, vehicle: Vehicle) -> None:
        self._vehicle, motion = vehicle, motion_in(vehicle)
        self._landing_m_s, self._landing_height_m = (
            motion.landing_speed_m_s,
            motion.landing_height_m,
        )
        self._steering.fit(vehicle)

    def stopping_point(self) -> tuple[XY, float]:
        assert self.state is not None
        run_out = [each[:2] for each in self._steering.run_out()]
        return run_out[-1], length_m(
            [self.state.place, *run_out]
        ) / self._steering.limits.cruise_m_s

    def awaited_for_take_off(self) -> str:
        return ""

    def take_off(self, top: XYZ, onward: Onward) -> None:
        if self._contact.state is Contact.PARKED and not self._is_flat:
            self._zero_m = self._odometry.position[2] - self._pad_z_m
            self._contact.become(Contact.LIFTING)
        elif self._contact.state is not Contact.LIFTING:
            self._contact.become(Contact.FLYING)
        self._enter_column(top)

    def go(self, waypoints: Sequence[Waypoint], onward: Onward) -> None:
        assert self.state is not None
        run_out = self._steering.run_out()
        if self._column_z_m is not None:
            run_out = [each._replace(z=self.state.position[2]) for each in run_out]
        if abs(run_out[-1].z - waypoints[0].z) <= _SAME_HEIGHT_M:
            run_out[-1] = run_out[-1]._replace(z=waypoints[0].z)
            if length_m([each[:2] for each in run_out]) < _NEAR_END_M:
                run_out = [each._replace(z=waypoints[0].z) for each in run_out]
        self._column_z_m, self._limit_m_s, self._near_s = None, math.inf, 0.0
        self._steering.follow([*run_out, *with_berth(waypoints)])

    def limit_speed(self, speed_m_s: float) -> None:
        self._limit_m_s = speed_m_s

    def land(self, pad: XYZ) -> None:
        if self._is_flat and self._zero_is_near:
            self._contact.become(Contact.PARKED)
        elif self._contact.state not in (Contact.PARKED, Contact.LANDING):
            self._contact.become(Contact.LANDING)
            # One that was only lifting may be off the ground already.
            self.state = self.state and self.state._replace(airborne=True)
        self._enter_column(pad)

    def on_landed(self, is_landed: bool) -> None:
        """Take the vehicle's own word. While it says that it flies, it has not touched down."""
        self._reports_airborne = not is_landed

    def on_stale_odometry(self, decide: Decide, silent_s: float, reason: str = STALE) -> XYZ:
        """Stand still until odometry can be used again, and return the command that does so."""
        self._check.fault = reason
        return self._stand(decide, silent_s)

    def on_odometry(self, odometry: Odometry, decide: Decide, fault: str = "") -> XYZ:
        """Take a measurement, let `decide` give commands, and return the velocity to command.

        A `fault` says why the measurement must not be flown by.
        """
        if self._check.is_repeat(odometry):
            return self._answer
        self._check.take(odometry, fault)
        if self._check.fault:
            if math.isfinite(odometry.time_s + sum(odometry.position)):
                is_high = self._is_too_high(odometry.position[2])
                known = self.state or VehicleState(0.0, odometry.position, STILL, is_high)
                self.state = known._replace(time_s=odometry.time_s)
            return self._stand(decide, _BLIND_S)
        self._odometry = odometry
        self._measure(odometry, self._check.step_s)
        decide()
        self._told = self._steer()
        self._answer = to_command_frame(self._told, odometry.attitude, self._tuning.command_frame)
        return self._answer

    @property
    def _is_flat(self) -> bool:
        """Whether it flies the paper's model, in which it never leaves the ground."""
        return self._vehicle is not None and self._vehicle.altitude_m == 0

    @property
    def _zero_is_near(self) -> bool:
        return self.state is None or self.state.position[2] - self._pad_z_m <= self._slow_m

    @property
    def _pad_z_m(self) -> float:
        return self._vehicle.pad_z_m if self._vehicle else 0.0

    @property
    def _slow_m(self) -> float:
        """The height above the ground from which it descends at the landing speed."""
        return max(self._landing_height_m, _LANDING_SIGMAS * self._odometry.height_error_m)

    @property
    def _more_press_m_s(self) -> float:
        return min(_MOST_PRESS_M_S, _PRESS_GAIN_M_S2 * self._contact.stopped_s)

    def _is_too_high(self, z_m: float) -> bool:
        """Whether a drone that does not sink at this height is held up, and not on the ground."""
        foot_m = self._column_z_m if self._contact.state is Contact.LANDING else None
        ground_m = self._pad_z_m if foot_m is None else foot_m
        return z_m > ground_m + self._slow_m + _HIGHEST_GROUND_M

    def _hangs_at_its_level(self, position: XYZ) -> bool:
        """Whether it is at its flight level and far from its pad, which no error would feign."""
        vehicle = self._vehicle
        if vehicle is None or vehicle.altitude_m <= self._slow_m:
            return False
        is_away = math.dist(position[:2], vehicle.pad) > _HIGHEST_GROUND_M + self._slow_m
        return is_away and abs(position[2] - vehicle.altitude_m) <= 1

    def _enter_column(self, end: XYZ) -> None:
        *_, last = run_out = [each._replace(z=0.0) for each in self._steering.run_out()]
        self._steering.follow([*run_out, last._replace(x=end[0], y=end[1])])
        self._column_z_m, self._limit_m_s, self._near_s = end[2], math.inf, 0.0

    def _stand(self, decide: Decide, silent_s: float) -> XYZ:
        if self.state:
            self.state = self.state._replace(interruption=self._check.fault)
            decide()
        contact = self._contact
        was_probing = contact.state is Contact.UNKNOWN and self._told[2] < 0 and silent_s < _BLIND_S
        is_down = contact.state is Contact.PARKED
        is_down |= (self._is_flat or was_probing) and self._zero_is_near
        (east, north), self._told = self._steering.standing_push, STILL
        if is_down and not contact.has_risen:
            self._told = (0.0, 0.0, -PRESS_M_S)
        elif silent_s < _BLIND_S and math.hypot(east, north) > _CLEAR_PUSH_M_S:
            self._told = STILL if self._monitor.reason else (-east, -north, 0.0)
        level = heading_of(self._odometry.attitude)
        self._answer = to_command_frame(self._told, level, self._tuning.command_frame)
        return self._answer

    def _measure(self, odometry: Odometry, step_s: float) -> None:
        steering, contact, monitor = self._steering, self._contact, self._monitor
        x, y, z = odometry.position
        position, velocity = (x, y, z - self._zero_m), to_map(odometry.velocity, odometry.attitude)
        was_aloft = contact.state in (Contact.FLYING, Contact.LANDING)
        may_be_ground = not (self._is_too_high(position[2]) or self._reports_airborne)
        contact.observe(z, velocity[2], self._told[2], step_s, may_be_ground=may_be_ground)
        if contact.state is Contact.UNKNOWN and self._hangs_at_its_level(position):
            contact.become(Contact.FLYING)
        steered = was_aloft and step_s > 0 and not monitor.reason
        steering.measure(position, velocity, step_s, steered=steered)
        if steered:
            monitor.watch_flight(velocity, steering.wanted, steering.track.off_m, step_s)
        elif monitor.reason:
            monitor.watch_stop(velocity, step_s)
            steering.set_push(STILL if monitor.reason else velocity)
        if not steered:
            self._take_over(velocity, was_aloft=was_aloft)
        self._count_time_near_the_end(position, step_s)
        airborne = contact.state in (Contact.FLYING, Contact.LANDING)
        airborne |= contact.state is Contact.UNKNOWN and not may_be_ground
        interruption, problem = self._faults(odometry)
        error_m = odometry.position_error_m
        self.state = VehicleState(
            odometry.time_s,
            position,
            velocity,
            airborne,
            error_m,
            interruption,
            problem,
            self._slow_m,
        )

    def _take_over(self, velocity: XYZ, *, was_aloft: bool) -> None:
        """Start from where the drone is, since it has not been steered."""
        steering, state = self._steering, self._contact.state
        if state is Contact.LIFTING or (
            state is Contact.FLYING and self._told[2] > 0 and not was_aloft
        ):
            return  # it is taking off, on the track that it was given
        if state is Contact.PARKED:
            steering.set_push(STILL)
        steering.take_over(STILL if state is Contact.PARKED else velocity)
        if state is not Contact.LANDING:
            self._column_z_m = None

    def _count_time_near_the_end(self, position: XYZ, step_s: float) -> None:
        limits = self._steering.limits
        if self._column_z_m is None:
            near = self._steering.track.left_on_last_leg_m <= min(_NEAR_END_M, limits.cruise_m_s)
        else:
            near = abs(position[2] - self._column_z_m) <= min(_NEAR_END_M, limits.climb_m_s)
        self._near_s += step_s * near

    def _faults(self, odometry: Odometry) -> tuple[str, str]:
        """Return the state's interruption and its problem."""
        contact, monitor = self._contact, self._monitor
        if monitor.reason:
            return ("", monitor.reason) if monitor.has_given_up else (monitor.reason, "")
        if contact.state is Contact.UNKNOWN:
            return SETTLING, ""
        if contact.has_risen:
            return "it rose while it was told to stay down: check the sign of its z axis", ""
        x, y, _, _ = odometry.attitude
        return "", "it has turned over" if x * x + y * y > 0.505 else ""

    def _steer(self) -> XYZ:
        """Return the command in the map's frame."""
        steering, contact, monitor = self._steering, self._contact, self._monitor
        if contact.state is Contact.UNKNOWN:
            return 0.0, 0.0, -PRESS_M_S - self._more_press_m_s
        if contact.state is Contact.PARKED:
            return STILL if contact.has_risen else (0.0, 0.0, -PRESS_M_S)
        if contact.state is Contact.LANDING and (monitor.has_given_up or not monitor.reason):
            return self._descend()
        if monitor.reason:
            return STILL
        if self._is_flat and self._zero_is_near:
            return (*steering.above_track(steering.push[2], self._limit_m_s)[:2], 0.0)
        if self._column_z_m is None:
            return steering.along_track(self._limit_m_s)
        east, north, up = steering.above_track(steering.climb_rate_to(self._column_z_m))
        if contact.state is Contact.FLYING:
            return east, north, up
        steering.wanted = (0.0, 0.0, up)  # it must not be dragged over the ground
        return steering.wanted

    def _descend(self) -> XYZ:
        steering = self._steering
        sink_m_s = steering.sink_rate((self._column_z_m or 0.0) + self._slow_m, self._landing_m_s)
        if self._monitor.reason:
            return 0.0, 0.0, -sink_m_s
        east, north, up = steering.above_track(-sink_m_s)
        return east, north, up - self._more_press_m_s
