"""Fields and sensors between the model and their ROS messages."""

from collections.abc import Sequence
from dataclasses import replace

from std_msgs.msg import Header

from wsn_mission_planner import msg
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.model import Field, InputError, Origin, Sensor, Zone
from wsn_mission_planner.model.values import as_number, as_numbers
from wsn_mission_planner.nodes.conversions.stamps import to_point


def field_to_message(field: Field, header: Header) -> msg.SensorArray:
    return msg.SensorArray(
        header=header,
        sensors=[
            msg.Sensor(
                id=sensor.id,
                position=to_point(sensor.x, sensor.y),
                range=_to_optional(sensor.range_m),
                read_time=_to_optional(sensor.read_time_s),
                position_error=_to_optional(sensor.position_error_m),
            )
            for sensor in field.sensors
        ],
        zones=[_zone_to_message(zone) for zone in field.zones],
        origin=origin_to_message(field.origin),
        geographic=field.geographic,
        exact=True,
        warnings=list(field.warnings),
        relief=field.relief_m,
        datum_error=field.datum_error_m,
        keep_in=[_zone_to_message(area) for area in field.keep_in],
    )


def origin_to_message(origin: Origin | None) -> list[float]:
    return [origin.latitude, origin.longitude] if origin else []


def field_from_message(message: msg.SensorArray) -> Field:
    """Return the field of a message that is in the planner's frame."""
    origin = None
    if message.origin:
        origin = Origin(*as_numbers(list(message.origin), "origin", 2, -180, 180))
    present = [each for each in message.sensors if not each.removed]
    names = [each.id or f"S{number}" for number, each in enumerate(present, 1)]
    field = _sensors_from_messages(present, names, origin)
    zones, keep_in = (
        tuple(_zone_from_message(each, number) for number, each in enumerate(messages, 1))
        for messages in (message.zones, message.keep_in)
    )
    if (zones or keep_in) and field.geographic and origin is None:
        raise InputError("zones are in metres, so with geographic sensors they need an origin")
    geographic = field.geographic or message.geographic
    field = replace(field, zones=zones, keep_in=keep_in, geographic=geographic)
    field = replace(field, relief_m=message.relief, datum_error_m=message.datum_error)
    return field.with_warnings(message.warnings)


def updated(inputs: Inputs, update: msg.Sensor, *, exact: bool) -> Inputs:
    """Return the inputs with one sensor added, replaced or removed."""
    if not update.id:
        raise InputError("an update needs the sensor's id")
    if update.removed:
        return inputs.without(update.id)
    return inputs.with_sensors(_sensors_from_messages([update], [update.id], None), exact=exact)


def _sensors_from_messages(
    messages: Sequence[msg.Sensor], names: Sequence[str], origin: Origin | None
) -> Field:
    geographic = any(each.latitude or each.longitude for each in messages)
    if geographic:
        origin, xs, ys = _projected(messages, names, origin)
    else:
        xs, ys = [each.position.x for each in messages], [each.position.y for each in messages]
    sensors = (
        Sensor(name, x, y, *map(_from_optional, (each.range, each.read_time, each.position_error)))
        for name, x, y, each in zip(names, xs, ys, messages, strict=True)
    )
    return Field(tuple(sensors), origin=origin, geographic=geographic)


def _projected(
    messages: Sequence[msg.Sensor], names: Sequence[str], origin: Origin | None
) -> tuple[Origin, list[float], list[float]]:
    from wsn_mission_planner.formats.geo import LocalFrame  # loads pyproj

    latitudes, longitudes = [], []
    for name, each in zip(names, messages, strict=True):
        if each.position.x or each.position.y:
            raise InputError(
                f"sensor {name!r} has a position among latitudes and longitudes: give one kind"
            )
        if not (each.latitude or each.longitude):
            raise InputError(f"sensor {name!r} has no latitude and longitude, and the others do")
        latitudes.append(as_number(each.latitude, f"the latitude of sensor {name!r}", -90, 90))
        longitudes.append(as_number(each.longitude, f"the longitude of sensor {name!r}", -180, 180))
    frame = LocalFrame(origin) if origin else LocalFrame.around(latitudes, longitudes)
    xs, ys = frame.to_local(latitudes, longitudes)
    return frame.origin, xs.tolist(), ys.tolist()


def _zone_to_message(zone: Zone) -> msg.Zone:
    rings = [
        msg.KeepOutRing(x=[x for x, _ in ring], y=[y for _, y in ring])
        for ring in (zone.outline, *zone.holes)
    ]
    return msg.Zone(
        name=zone.name,
        rings=rings,
        height=_to_optional(zone.height_m),
        floor=zone.floor_m,
        ceiling=zone.ceiling_m or 0.0,
        floor_above_sea=zone.floor_above_sea,
        ceiling_above_sea=zone.ceiling_above_sea,
    )


def _zone_from_message(message: msg.Zone, number: int) -> Zone:
    name = message.name or f"zone {number}"
    if not message.rings or any(len(ring.x) != len(ring.y) for ring in message.rings):
        raise InputError(f"zone {name!r} needs an outline with as many x as y")
    outline, *holes = (tuple(zip(ring.x, ring.y, strict=True)) for ring in message.rings)
    return Zone(
        name,
        outline,
        tuple(holes),
        height_m=_from_optional(message.height),
        floor_m=message.floor,
        ceiling_m=message.ceiling or None,
        floor_above_sea=message.floor_above_sea,
        ceiling_above_sea=message.ceiling_above_sea,
    )


def _to_optional(value: float | None) -> float:
    return 0.0 if value is None else value or float(msg.Sensor.TRULY_ZERO)


def _from_optional(value: float) -> float | None:
    return 0.0 if value == msg.Sensor.TRULY_ZERO else value or None
