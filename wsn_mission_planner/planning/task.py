"""What is to be planned, with every default filled in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from wsn_mission_planner.flight_model.estimate import Estimate
from wsn_mission_planner.flight_model.following import follow
from wsn_mission_planner.model import (
    Drone,
    DroneState,
    Field,
    InputError,
    Point,
    Sensor,
    Settings,
    Waypoint,
)
from wsn_mission_planner.model.terrain import Surface
from wsn_mission_planner.placement.coverage import Floats
from wsn_mission_planner.planning.airspace.keep_outs import Airspace, keep_out
from wsn_mission_planner.planning.airspace.obstacles import Obstacles
from wsn_mission_planner.planning.terrain.barred_ground import without_barred_ground
from wsn_mission_planner.planning.terrain.sight import Sight


def filled_in(field: Field, settings: Settings) -> Field:
    """Return the field with each sensor's range, reading time and position error set.

    Zones that an earlier plan made from the terrain are dropped, and planning makes them afresh.
    """

    def filled(sensor: Sensor) -> Sensor:
        own = (sensor.range_m, sensor.read_time_s, sensor.position_error_m)
        if None not in own:
            return sensor
        usual = (settings.radius, settings.sensor_time, settings.position_error)
        values = (b if a is None else a for a, b in zip(own, usual, strict=True))
        return Sensor(sensor.id, sensor.x, sensor.y, *values)

    return replace(without_barred_ground(field), sensors=tuple(map(filled, field.sensors)))


@dataclass(frozen=True)
class Task:
    """A filled-in field, settings with a home, and the fleet. Sensors go by their index here."""

    field: Field
    settings: Settings
    drones: tuple[Drone, ...]
    states: tuple[DroneState, ...] = ()
    surface: Surface | None = None

    @cached_property
    def positions(self) -> Floats:
        """Each sensor's x and y."""
        return np.column_stack([self._column("x"), self._column("y")])

    @cached_property
    def ranges_m(self) -> Floats:
        """Each sensor's nominal range."""
        return self._column("range_m")

    @cached_property
    def errors_m(self) -> Floats:
        """Each sensor's position error, and the drone's on top of it."""
        return self._column("position_error_m") + self.settings.drone_position_error

    @cached_property
    def read_times_s(self) -> Floats:
        """Each sensor's reading time, with the time to connect."""
        return self._column("read_time_s") + self.settings.connect_time

    def _column(self, name: str) -> Floats:
        return np.array([getattr(sensor, name) for sensor in self.field.sensors], dtype=float)

    @cached_property
    def sensors_by_id(self) -> dict[str, Sensor]:
        """Each sensor under its id."""
        return {sensor.id: sensor for sensor in self.field.sensors}

    @cached_property
    def obstacles(self) -> Obstacles:
        """What blocks the radio."""
        return Obstacles(self.field.zones, self.positions)

    @cached_property
    def sight(self) -> Sight:
        """The sensors on their ground, and the ridges that block the radio."""
        return Sight(self.surface, self.positions, min(drone.level_m for drone in self.drones))

    def lowest_levels_m(self, sensors: NDArray[np.int64], places: Floats) -> tuple[Floats, Floats]:
        """Return the least level that sees each sensor, and the surface's height above that."""
        lines = self.sight.lines(sensors, places)
        over_walls_m = self.obstacles.lowest_altitudes_m(self.positions[sensors], places)
        return np.maximum(over_walls_m, lines.margin_m) - lines.over_horizon_m, lines.over_sensor_m

    def with_heights(self, drone: Drone, waypoints: Sequence[Waypoint]) -> list[Waypoint]:
        """Return waypoints at a drone's altitude, laid on its level over the terrain, if any."""
        if self.surface is None:
            return list(waypoints)
        return follow(self.surface.grid, drone.level_m, self.surface.tolerance_m, waypoints)

    def estimate(self, drone: Drone, *, airborne: bool = False) -> Estimate:
        """Return a drone's estimate, with the true height of its level above its pad."""
        top_z_m = self.surface.grid.at(*drone.pad) + drone.level_m if self.surface else None
        return Estimate.of(drone, airborne=airborne, top_z_m=top_z_m)

    @cached_property
    def flyers(self) -> tuple[Drone, ...]:
        """The drones that may be given a route. The search numbers them in this order."""
        return tuple(drone for drone in self.drones if self.state_of(drone).available)

    def state_of(self, drone: Drone) -> DroneState:
        """Return where and when a drone is free."""
        return self._states_by_name[drone.name]

    @cached_property
    def _states_by_name(self) -> dict[str, DroneState]:
        waiting = [DroneState(drone.name) for drone in self.drones]
        return {state.name: state for state in (*waiting, *self.states)}

    def reaches_m(self, level_m: float) -> Floats:
        """Return how far away, along the ground, each sensor is read; below 0 if it cannot be."""
        if not self.settings.slant_range:
            return self.ranges_m - self.errors_m
        squares = self.ranges_m**2 - (level_m + self.sight.depths_m) ** 2
        return np.where(squares < 0, -1.0, np.sqrt(np.abs(squares)) - self.errors_m)

    @cached_property
    def best_reaches_m(self) -> Floats:
        """The reaches of the lowest drone."""
        return self.reaches_m(min(drone.level_m for drone in self.flyers or self.drones))

    @cached_property
    def placement_reaches_m(self) -> Floats:
        """Reaches that let as many drones as can fly a stop, down to half of the best reach."""
        reaches_m = self.best_reaches_m
        for level_m in sorted({drone.level_m for drone in self.flyers}):
            higher_m = self.reaches_m(level_m)
            reaches_m = np.where(higher_m >= self.best_reaches_m / 2, higher_m, reaches_m)
        return reaches_m

    @cached_property
    def is_audible(self) -> NDArray[np.bool_]:
        """Whether each sensor can be heard from anywhere by any drone."""
        return (self.best_reaches_m >= 0) & ~self.obstacles.is_indoors & bool(self.flyers)

    def airspace(self, drone: Drone) -> Airspace:
        """Return where a drone may fly."""
        if drone.name not in self._airspaces:
            zones = keep_out(self.field, self.settings, self.drones, drone)
            self._airspaces[drone.name] = Airspace(zones)
        return self._airspaces[drone.name]

    @cached_property
    def _airspaces(self) -> dict[str, Airspace]:
        return {}

    def way_in(self, drone: Drone) -> tuple[Point, ...]:
        """Return an airborne drone's position and, if it is in a zone, its nearest way out."""
        position = self.state_of(drone).position
        if position is None:
            return ()
        free = self.airspace(drone).nearest_free(position)
        if self.field.has_zones and self.airspace(drone).path(free, drone.pad) is None:
            raise InputError(f"the zones leave {drone.name} no way back to its pad")
        return (position,) if free == position else (position, free)
