"""The flight protocol between its dataclasses and its ROS messages."""

from collections.abc import Iterable
from dataclasses import asdict, fields

from geometry_msgs.msg import Point
from std_msgs.msg import Header

from wsn_mission_planner import msg
from wsn_mission_planner.nodes.conversions.stamps import FRAME, to_header, to_point, to_seconds
from wsn_mission_planner.protocol.messages import (
    XY,
    Availability,
    DroneRoute,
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


def route_to_message(route: DroneRoute, header: Header) -> msg.Route:
    return msg.Route(
        header=header,
        revision=route.revision,
        released=route.released,
        vehicle=msg.Vehicle(**{key: float(value) for key, value in asdict(route.vehicle).items()}),
        sorties=[
            msg.RouteSortie(
                stops=[_stop_to_message(stop) for stop in sortie.stops],
                bends_home=[to_point(*bend) for bend in sortie.bends_home],
            )
            for sortie in route.sorties
        ],
        keep_outs=[_keep_out_to_message(keep_out) for keep_out in route.keep_outs],
    )


def route_from_message(message: msg.Route) -> DroneRoute:
    return DroneRoute(
        revision=message.revision,
        released=message.released,
        vehicle=vehicle_from_message(message.vehicle),
        sorties=tuple(
            Sortie(tuple(map(_stop_from_message, sortie.stops)), _corners(sortie.bends_home))
            for sortie in message.sorties
        ),
        keep_outs=tuple(
            tuple(tuple(zip(ring.x, ring.y, strict=False)) for ring in keep_out.rings)
            for keep_out in message.keep_outs
        ),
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
    )


def _stop_to_message(stop: RouteStop) -> msg.RouteStop:
    sensors = [
        msg.RouteSensor(
            id=sensor.id,
            x=float(sensor.x),
            y=float(sensor.y),
            reach_m=float(sensor.reach_m),
            hover_s=float(sensor.hover_s),
            asked_revision=sensor.asked_revision,
        )
        for sensor in stop.sensors
    ]
    bends = [to_point(*bend) for bend in stop.bends]
    return msg.RouteStop(id=stop.id, x=float(stop.x), y=float(stop.y), sensors=sensors, bends=bends)


def _stop_from_message(message: msg.RouteStop) -> RouteStop:
    sensors = tuple(
        RouteSensor(each.id, each.x, each.y, each.reach_m, each.hover_s, each.asked_revision)
        for each in message.sensors
    )
    return RouteStop(message.id, message.x, message.y, sensors, _corners(message.bends))


def _keep_out_to_message(keep_out: KeepOut) -> msg.KeepOut:
    return msg.KeepOut(
        rings=[
            msg.KeepOutRing(x=[float(x) for x, _ in ring], y=[float(y) for _, y in ring])
            for ring in keep_out
        ]
    )


def _corners(points: Iterable[Point]) -> tuple[XY, ...]:
    return tuple((point.x, point.y) for point in points)
