"""The flight protocol between its dataclasses and its ROS messages."""

from collections.abc import Iterable
from dataclasses import asdict, fields

from geometry_msgs.msg import Point
from std_msgs.msg import Header

from wsn_mission_planner import msg
from wsn_mission_planner.model import Waypoint
from wsn_mission_planner.nodes.conversions.stamps import FRAME, to_header, to_point, to_seconds
from wsn_mission_planner.nodes.conversions.terrain_messages import terrain_id
from wsn_mission_planner.protocol.messages import (
    XY,
    Availability,
    DroneRoute,
    Hills,
    KeepOut,
    Outcome,
    Phase,
    Reading,
    Receipt,
    RouteSensor,
    RouteStop,
    Sortie,
    Status,
    Vehicle,
)

_WAYPOINT_FIELDS = ("x", "y", "z", "speed_m_s", "hold_s", "arrive_s", "leave_s")
_SENSOR_NUMBERS = ("x", "y", "reach_m", "hover_s", "need_s", "from_m", "until_m")


def route_to_message(route: DroneRoute, header: Header) -> msg.Route:
    """Return a route. One over hills names them, and they are sent apart."""
    sorties = [*map(_sortie_to_message, route.sorties)]
    return msg.Route(
        header=header,
        revision=route.revision,
        released=route.released,
        vehicle=msg.Vehicle(**{key: float(value) for key, value in asdict(route.vehicle).items()}),
        sorties=[] if route.hills else sorties,
        keep_outs=[_keep_out_to_message(keep_out) for keep_out in route.keep_outs],
        terrain_id=terrain_id(route.hills) if route.hills else "",
        sorties_with_heights=sorties if route.hills else [],
    )


def route_from_message(message: msg.Route, hills: Hills | None = None) -> DroneRoute:
    """Return a route, given the hills that it names, if any."""
    sorties = message.sorties_with_heights if hills else message.sorties
    return DroneRoute(
        revision=message.revision,
        released=message.released,
        vehicle=vehicle_from_message(message.vehicle),
        sorties=tuple(map(_sortie_from_message, sorties)),
        keep_outs=tuple(
            tuple(tuple(zip(ring.x, ring.y, strict=False)) for ring in keep_out.rings)
            for keep_out in message.keep_outs
        ),
        hills=hills,
    )


def vehicle_from_message(message: msg.Vehicle) -> Vehicle:
    return Vehicle(**{field.name: getattr(message, field.name) for field in fields(Vehicle)})


def receipt_to_message(receipt: Receipt) -> msg.Receipt:
    return msg.Receipt(revision=receipt.revision, sensor_ids=sorted(receipt.sensor_ids))


def receipt_from_message(message: msg.Receipt) -> Receipt:
    return Receipt(message.revision, frozenset(message.sensor_ids))


def reading_to_message(reading: Reading, frame_id: str = FRAME) -> msg.Collection:
    return msg.Collection(
        header=to_header(reading.time_s, frame_id),
        sensor_id=reading.sensor_id,
        drone=reading.drone,
        revision=reading.revision,
        outcome=int(reading.outcome),
        reason=reading.reason,
        position=to_point(*reading.position),
    )


def reading_from_message(message: msg.Collection) -> Reading:
    """Raises ValueError for an outcome that the message does not define."""
    return Reading(
        sensor_id=message.sensor_id,
        drone=message.drone,
        time_s=to_seconds(message.header.stamp),
        revision=message.revision,
        position=(message.position.x, message.position.y, message.position.z),
        outcome=Outcome(message.outcome),
        reason=message.reason,
    )


def status_to_message(status: Status, frame_id: str = FRAME) -> msg.DroneStatus:
    return msg.DroneStatus(
        header=to_header(status.time_s, frame_id),
        drone=status.drone,
        revision=status.revision,
        phase=int(status.phase),
        problem=status.problem,
        position=to_point(*status.position),
        sensors_left=status.sensors_left,
        turned_back=status.turned_back,
        free_x=float(status.free.position[0]),
        free_y=float(status.free.position[1]),
        free_in_s=float(status.free.in_s),
        free_airborne=status.free.airborne,
        used_s=float(status.free.used_s),
        used_wh=float(status.free.used_wh),
        busy_with=list(status.free.busy_with),
        unacknowledged=[reading_to_message(each, frame_id) for each in status.unacknowledged],
        knows_heights=status.knows_heights,
    )


def status_from_message(message: msg.DroneStatus) -> Status:
    """Raises ValueError for a phase or an outcome that the message does not define."""
    return Status(
        drone=message.drone,
        time_s=to_seconds(message.header.stamp),
        revision=message.revision,
        phase=Phase(message.phase),
        position=(message.position.x, message.position.y, message.position.z),
        free=Availability(
            position=(message.free_x, message.free_y),
            in_s=message.free_in_s,
            airborne=message.free_airborne,
            used_s=message.used_s,
            used_wh=message.used_wh,
            busy_with=tuple(message.busy_with),
        ),
        sensors_left=message.sensors_left,
        turned_back=message.turned_back,
        problem=message.problem,
        unacknowledged=tuple(map(reading_from_message, message.unacknowledged)),
        knows_heights=message.knows_heights,
    )


def _sortie_to_message(sortie: Sortie) -> msg.RouteSortie:
    return msg.RouteSortie(
        stops=[*map(_stop_to_message, sortie.stops)],
        bends_home=[to_point(*bend) for bend in sortie.bends_home],
        waypoints=[
            msg.Waypoint(**{name: float(getattr(each, name)) for name in _WAYPOINT_FIELDS})
            for each in sortie.waypoints
        ],
    )


def _sortie_from_message(message: msg.RouteSortie) -> Sortie:
    return Sortie(
        tuple(map(_stop_from_message, message.stops)),
        _corners(message.bends_home),
        tuple(
            Waypoint(**{name: getattr(each, name) for name in _WAYPOINT_FIELDS})
            for each in message.waypoints
        ),
    )


def _stop_to_message(stop: RouteStop) -> msg.RouteStop:
    sensors = [
        msg.RouteSensor(
            id=sensor.id,
            asked_revision=sensor.asked_revision,
            rates=[*map(float, sensor.rates)],
            **{name: float(getattr(sensor, name)) for name in _SENSOR_NUMBERS},
        )
        for sensor in stop.sensors
    ]
    return msg.RouteStop(
        id=stop.id,
        x=float(stop.x),
        y=float(stop.y),
        sensors=sensors,
        bends=[to_point(*bend) for bend in stop.bends],
        along_m=float(stop.along_m),
        fly_through=stop.fly_through,
    )


def _stop_from_message(message: msg.RouteStop) -> RouteStop:
    sensors = tuple(
        RouteSensor(
            id=each.id,
            asked_revision=each.asked_revision,
            rates=tuple(each.rates),
            **{name: getattr(each, name) for name in _SENSOR_NUMBERS},
        )
        for each in message.sensors
    )
    place, bends = (message.x, message.y), _corners(message.bends)
    return RouteStop(message.id, *place, sensors, bends, message.along_m, message.fly_through)


def _keep_out_to_message(keep_out: KeepOut) -> msg.KeepOut:
    return msg.KeepOut(
        rings=[
            msg.KeepOutRing(x=[float(x) for x, _ in ring], y=[float(y) for _, y in ring])
            for ring in keep_out
        ]
    )


def _corners(points: Iterable[Point]) -> tuple[XY, ...]:
    return tuple((point.x, point.y) for point in points)
