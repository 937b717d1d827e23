"""The faults of the campaign. Each acts, yields a pause in seconds, and then mends itself."""

import random
from collections import Counter
from dataclasses import replace

from test.rigs.mission_rig import Rig
from wsn_mission_planner.model import Field, Point, Sensor, Zone

# This one stays in the fleet with a sound battery, so every sensor that answers is reachable.
SURVIVOR = "drone_1"


def wall_beside(home: Point, rng: random.Random) -> Zone:
    """Return a zone that is clear of the pads, and narrow enough to read across."""
    x, y = home[0] + rng.choice([-150, 70]), home[1]
    return Zone("wall", ((x, y - 70), (x + 80, y - 70), (x + 80, y + 70), (x, y + 70)))


class Scene:
    """A rig, and the field as its owner last published it."""

    def __init__(self, rig: Rig, field: Field) -> None:
        self.rig, self.field, self.random = rig, field, rig.random
        self.moves: Counter[str] = Counter()
        self._places = [(sensor.x, sensor.y) for sensor in field.sensors]
        self._added = 0
        self.home = field.centre
        self.dead: set[str] = set()

    def any_drone(self, *, mortal: bool = False) -> str:
        names = [name for name in self.rig.drones if not (mortal and name == SURVIVOR)]
        return self.random.choice(names or ["drone_2"])

    def somewhere(self) -> tuple[float, float]:
        (ax, ay), (bx, by) = self.random.choices(self._places, k=2)
        return (ax + bx) / 2 + self.random.uniform(-50, 50), (ay + by) / 2 + self.random.uniform(
            -50, 50
        )

    def new_id(self) -> str:
        self._added += 1
        return f"new{self._added}"

    def publish(self, sensors) -> None:
        self.field = replace(self.field, sensors=tuple(sensors))
        self.rig.publish(self.field)


def drone_dies(scene):
    name = scene.any_drone(mortal=True)
    scene.dead.add(name)
    scene.rig.drone(name).running = False
    yield 0


def link_drops(scene):
    name = scene.any_drone()
    scene.rig.drone(name).linked = False
    yield scene.random.uniform(2, 150)
    scene.rig.reconnect(name)


def collector_restarts(scene):
    name = scene.any_drone()
    scene.rig.drone(name).running = False
    yield scene.random.uniform(0, 25)
    if name not in scene.dead:
        scene.rig.reconnect(name, restart=True)


def odometry_goes_stale(scene):
    member = scene.rig.drone(scene.any_drone())
    member.odometry = False
    yield scene.random.uniform(1, 25)
    member.odometry = True


def battery_drains_fast(scene):
    if aircraft := scene.rig.drone(scene.any_drone(mortal=True)).aircraft:
        factor = scene.random.uniform(1.2, 2.5)
        aircraft.body.dynamics = replace(aircraft.body.dynamics, drain_factor=factor)
    yield 0


def sensor_is_mute(scene):
    scene.rig.radio.silent.add(scene.random.choice(scene.field.sensors).id)
    yield 0


def planner_is_killed(scene):
    scene.rig.kill_planner()
    yield scene.random.uniform(0, 120)
    if scene.rig.coordinator is None:
        scene.rig.start_planner()


def solver_fails(scene):
    def broken(job):
        raise MemoryError("injected")

    rig = scene.rig
    if rig.solver.__name__ != broken.__name__:
        working, rig.solver = rig.solver, broken
        yield scene.random.uniform(5, 90)
        rig.solver = working


def disk_fills(scene):
    if scene.rig.journal:
        scene.rig.fill_disk()
    yield scene.random.uniform(5, 90)
    if scene.rig.journal:
        scene.rig.fill_disk(full=False)


def messages_go_astray(scene):
    rig = scene.rig
    rig.loss, rig.repeats, rig.delay_s = 0.3, 0.5, scene.random.uniform(1, 8)
    yield scene.random.uniform(20, 200)
    rig.loss = rig.repeats = rig.delay_s = 0.0


def sensor_is_added(scene):
    scene.publish([*scene.field.sensors, Sensor(scene.new_id(), *scene.somewhere())])
    yield 0


def sensor_moves(scene):
    sensors = list(scene.field.sensors)
    moved = sensors.pop(scene.random.randrange(len(sensors)))
    x, y = scene.somewhere()
    scene.moves[moved.id] += 1
    scene.publish([*sensors, replace(moved, x=x, y=y)])
    yield 0


def sensor_is_removed(scene):
    scene.publish(scene.random.sample(scene.field.sensors, len(scene.field.sensors) - 1))
    yield 0


def zone_appears(scene):
    scene.field = replace(scene.field, zones=(wall_beside(scene.home, scene.random),))
    scene.rig.publish(scene.field)
    yield 0


def fleet_changes(scene):
    drones = scene.random.randint(1, 5)
    change = {"drones": drones}
    if "fleet_names" in scene.rig.parameters:
        change = {"fleet_names": [f"drone_{number + 1}" for number in range(drones)]}
    if scene.rig.coordinator:
        scene.rig.request(edit=lambda inputs: inputs.with_parameters(change))
    yield 0


def mission_is_paused(scene):
    if scene.rig.coordinator:
        scene.rig.coordinator.recall()
    yield scene.random.uniform(1, 120)
    is_saved = False
    while not is_saved:  # a release that the journal missed does not outlive a restart
        if coordinator := scene.rig.coordinator:
            coordinator.release()
            is_saved = coordinator.recorder.error is None
        yield 1


FAULTS = (
    drone_dies,
    link_drops,
    collector_restarts,
    odometry_goes_stale,
    battery_drains_fast,
    sensor_is_mute,
    planner_is_killed,
    solver_fails,
    disk_fills,
    messages_go_astray,
    sensor_is_added,
    sensor_moves,
    sensor_is_removed,
    zone_appears,
    fleet_changes,
    mission_is_paused,
)
