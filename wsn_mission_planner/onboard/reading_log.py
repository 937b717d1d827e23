"""What a drone has attempted, and what the planner has yet to acknowledge."""

from itertools import islice

from wsn_mission_planner.protocol.messages import (
    MAX_UNACKNOWLEDGED,
    DroneRoute,
    Reading,
    Receipt,
    RouteSensor,
)


class ReadingLog:
    """Decides which sensors are still open, from the drone's own readings and from receipts."""

    def __init__(self) -> None:
        self.receipt: Receipt | None = None
        self._attempted_on: dict[str, int] = {}
        self._unacknowledged: dict[str, Reading] = {}
        self._unpublished: list[Reading] = []
        self._open: dict[str, RouteSensor] = {}

    @property
    def sensors_left(self) -> int:
        return len(self._open)

    @property
    def unacknowledged(self) -> tuple[Reading, ...]:
        return tuple(islice(self._unacknowledged.values(), MAX_UNACKNOWLEDGED))

    def is_open(self, sensor: RouteSensor) -> bool:
        if self._attempted_on.get(sensor.id, -1) >= sensor.asked_revision:
            return False
        receipt = self.receipt
        return not (
            receipt
            and receipt.revision >= sensor.asked_revision
            and sensor.id in receipt.sensor_ids
        )

    def on_route(self, route: DroneRoute) -> None:
        self._open = {sensor.id: sensor for sensor in route.sensors if self.is_open(sensor)}
        for name in self._open:  # asked for anew, so an earlier reading no longer counts
            self._unacknowledged.pop(name, None)

    def on_receipt(self, receipt: Receipt) -> None:
        if self.receipt and receipt.revision < self.receipt.revision:
            return
        if self.receipt and receipt.revision == self.receipt.revision:
            # Within a revision the list only grows, whatever order it arrives in.
            receipt = Receipt(receipt.revision, receipt.sensor_ids | self.receipt.sensor_ids)
        self.receipt = receipt
        for name in receipt.sensor_ids.intersection(self._open):
            if not self.is_open(self._open[name]):
                del self._open[name]
        self._unacknowledged = {
            name: reading
            for name, reading in self._unacknowledged.items()
            if name not in receipt.sensor_ids or reading.revision > receipt.revision
        }

    def record(self, reading: Reading) -> None:
        name = reading.sensor_id
        self._attempted_on[name] = reading.revision
        self._unacknowledged[name] = reading
        self._unpublished.append(reading)
        if name in self._open and not self.is_open(self._open[name]):
            del self._open[name]

    def take_unpublished(self) -> list[Reading]:
        readings, self._unpublished = self._unpublished, []
        return readings
