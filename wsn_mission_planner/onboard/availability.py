"""Where, when and in what state a drone could start on a new route."""

import math

from wsn_mission_planner.flight_model.flight import fly
from wsn_mission_planner.model import Waypoint
from wsn_mission_planner.onboard.state_machine import IN_THE_COLUMN, StateMachine
from wsn_mission_planner.protocol.messages import ON_THE_GROUND, XY, Availability, Phase
from wsn_mission_planner.protocol.vehicles import drone_of


def availability(machine: StateMachine) -> Availability:
    vehicle = machine.vehicle
    if machine.phase in ON_THE_GROUND:
        return Availability(vehicle.pad, max(0.0, machine.swap_left_s or 0.0))
    if machine.turned_back or (machine.phase is Phase.DESCENDING and machine.gauge.is_limited):
        return Availability(vehicle.pad, _landing_s(machine) + vehicle.swap_time_s)
    place, in_s, busy_with = _after_work_in_hand(machine)
    for retry in machine.itinerary.retries:
        (sensor,) = retry.stop.sensors
        if sensor.id not in busy_with:
            ends = (place, retry.stop.position)
            in_s += _flight_s(machine, *(Waypoint(*at, 0.0, vehicle.speed_m_s) for at in ends))
            in_s += sensor.hover_s
            place = retry.stop.position
            busy_with.append(sensor.id)
    used_s, used_wh = machine.gauge.spent(in_s)
    return Availability(place, in_s, True, used_s, used_wh, tuple(busy_with))


def _landing_s(machine: StateMachine) -> float:
    if machine.phase is Phase.DESCENDING:
        here = Waypoint(*machine.state.position, machine.vehicle.speed_m_s)
        return _flight_s(machine, here, lands=True)
    home_s = machine.guard.way_home().time_s
    return home_s if math.isfinite(home_s) else 0.0  # with no way home it holds, and gets no work


def _after_work_in_hand(machine: StateMachine) -> tuple[XY, float, list[str]]:
    hover, flyby, state = machine.hover, machine.flyby, machine.state
    if hover:
        return machine.target, hover.left_s, [sensor.id for sensor in hover.waiting]
    if machine.phase in IN_THE_COLUMN:
        here = Waypoint(*state.position, machine.vehicle.speed_m_s)
        top_m = machine.itinerary.ways.route_level.z_at(machine.target)
        top = here._replace(z=top_m) if math.isfinite(top_m) else here
        return machine.target, _flight_s(machine, here, top), []
    place, in_s = machine.interface.stopping_point()
    if not (flyby and flyby.is_reading):
        return place, in_s, []
    ahead_m = math.hypot(*state.velocity[:2]) * flyby.left_s + math.dist(state.place, place)
    return flyby.line.at(flyby.along_m + ahead_m).position, flyby.left_s + in_s, [flyby.sensor.id]


def _flight_s(machine: StateMachine, *waypoints: Waypoint, lands: bool = False) -> float:
    return fly(drone_of(machine.vehicle), waypoints, takes_off=False, lands=lands).duration_s
