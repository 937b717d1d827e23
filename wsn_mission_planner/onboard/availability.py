"""Where, when and in what state a drone could start on a new route."""

import math

from wsn_mission_planner.onboard.state_machine import IN_THE_COLUMN, StateMachine
from wsn_mission_planner.protocol.messages import ON_THE_GROUND, XY, Availability, Phase


def availability(machine: StateMachine) -> Availability:
    vehicle, state = machine.vehicle, machine.state
    if machine.phase in ON_THE_GROUND:
        return Availability(vehicle.pad, max(0.0, machine.swap_left_s or 0.0))
    if machine.turned_back or (machine.phase is Phase.DESCENDING and machine.gauge.is_limited):
        home_s = machine.itinerary.detours.distance_m(state.place, vehicle.pad) / vehicle.speed_m_s
        home_s = home_s if math.isfinite(home_s) else 0.0  # it holds, and gets no work
        descent_s = max(0.0, state.position[2]) / vehicle.descent_speed_m_s
        return Availability(vehicle.pad, home_s + descent_s + vehicle.swap_time_s)
    place, in_s, busy_with = _after_work_in_hand(machine)
    for retry in machine.itinerary.retries:
        (sensor,) = retry.stop.sensors
        if sensor.id not in busy_with:
            in_s += math.dist(place, retry.stop.position) / vehicle.speed_m_s
            in_s += vehicle.stop_time_s + sensor.hover_s
            place = retry.stop.position
            busy_with.append(sensor.id)
    used_s, used_wh = machine.gauge.spent(in_s)
    return Availability(place, in_s, True, used_s, used_wh, tuple(busy_with))


def _after_work_in_hand(machine: StateMachine) -> tuple[XY, float, list[str]]:
    vehicle, state, hover = machine.vehicle, machine.state, machine.hover
    if hover:
        return machine.target, hover.left_s, [sensor.id for sensor in hover.waiting]
    if machine.phase in IN_THE_COLUMN:
        climb_s = abs(vehicle.altitude_m - state.position[2]) / vehicle.climb_speed_m_s
        return machine.target, climb_s, []
    place, in_s = machine.interface.stopping_point()
    return place, in_s, []
