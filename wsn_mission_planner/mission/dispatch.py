"""The plan in force, as each drone is told it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from wsn_mission_planner.mission.reading_ledger import ReadingLedger
from wsn_mission_planner.mission.stall_watch import expected_standstill_s
from wsn_mission_planner.model import Plan
from wsn_mission_planner.protocol.messages import DroneRoute, Receipt
from wsn_mission_planner.protocol.routes import drone_route


@dataclass(frozen=True)
class PublishedPlan:
    """A plan as it is published. A dry run's has revision 0."""

    plan: Plan
    revision: int
    released: bool


@dataclass
class OutgoingMessages:
    """What to send. A new plan comes with the routes of all drones, removed ones included."""

    published: PublishedPlan | None = None
    routes: dict[str, DroneRoute] = field(default_factory=dict)
    receipts: dict[str, Receipt] = field(default_factory=dict)


class Dispatch:
    """One revision's routes and receipts, and what is left on each route."""

    def __init__(
        self,
        published: PublishedPlan,
        ledger: ReadingLedger,
        unsaved: Collection[str],
        earlier: Mapping[str, DroneRoute],
    ) -> None:
        plan, revision = published.plan, published.revision
        asked = {name: ask.revision for name, ask in ledger.asks.items()}
        self.published = published
        self.routes = {
            name: replace(route, revision=revision, sorties=()) for name, route in earlier.items()
        }
        for drone in plan.drones:
            self.routes[drone.name] = drone_route(
                plan, drone, revision, released=published.released, asked_revisions=asked
            )
        self.standstill_s = {
            name: expected_standstill_s(each) for name, each in self.routes.items()
        }
        self._owners = {
            sensor.id: name for name, route in self.routes.items() for sensor in route.sensors
        }
        self.left: dict[str, set[str]] = {name: set() for name in self.routes}
        self._listed: dict[str, set[str]] = {name: set() for name in self.routes}
        for sensor, drone_name in self._owners.items():
            if sensor in ledger.open:
                self.left[drone_name].add(sensor)
            elif sensor not in unsaved:
                self._listed[drone_name].add(sensor)
        self.unserved = {each.id: each.reason for each in plan.unserved if each.id in ledger.open}
        # Left out because a drone was hovering over them when the plan was made.
        self.omitted = ledger.open - self._owners.keys() - self.unserved.keys()
        self._routes_due = True
        self._receipts_due = set(self.routes)

    @property
    def has_work(self) -> bool:
        """Whether some sensor that can be read is still open."""
        return bool(self.omitted) or any(self.left.values())

    def close(self, sensor: str) -> None:
        """Note that a sensor has its outcome."""
        self.omitted.discard(sensor)
        self.unserved.pop(sensor, None)
        if sensor in self._owners:
            self.left[self._owners[sensor]].discard(sensor)

    def acknowledge(self, sensor: str, reporter: str) -> None:
        """Tell the drone that reported a sensor, and the one sent to it, that it needs no more."""
        owner = self._owners.get(sensor)
        still_to_read = owner is not None and sensor in self.left[owner]
        names: Iterable[str | None] = {reporter} - {owner} if still_to_read else {reporter, owner}
        for name in names:
            if name in self._listed and sensor not in self._listed[name]:
                self._listed[name].add(sensor)
                self._receipts_due.add(name)

    def take_outgoing(self) -> OutgoingMessages:
        """Return what has not been sent yet."""
        outgoing = (
            OutgoingMessages(self.published, self.routes)
            if self._routes_due
            else OutgoingMessages()
        )
        for name in sorted(self._receipts_due):
            outgoing.receipts[name] = Receipt(
                self.published.revision, frozenset(self._listed[name])
            )
        self._routes_due, self._receipts_due = False, set()
        return outgoing
