"""What is to be planned, with every default filled in."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from wsn_mission_planner.model import Drone, DroneState, Field, InputError, Point, Sensor, Settings
from wsn_mission_planner.placement.coverage import Floats
from wsn_mission_planner.planning.airspace.keep_outs import Airspace, keep_out
from wsn_mission_planner.planning.airspace.obstacles import Obstacles


def filled_in(field: Field, settings: Settings) -> Field:
    """Return the field with each sensor's range, reading time and position error set."""

    def filled(sensor: Sensor) -> Sensor:
        own = (sensor.range_m, sensor.read_time_s, sensor.position_error_m)
        if None not in own:
            return sensor
        usual = (settings.radius, settings.sensor_time, settings.position_error)
        values = (b if a is None else a for a, b in zip(own, usual, strict=True))
        return Sensor(sensor.id, sensor.x, sensor.y, *values)

    return replace(field, sensors=tuple(map(filled, field.sensors)))


@dataclass(frozen=True)
class Task:
    """A filled-in field, settings with a home, and the fleet. Sensors go by their index here."""

    field: Field
    settings: Settings
    drones: tuple[Drone, ...]
    states: tuple[DroneState, ...] = ()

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
        """Each sensor's reading time."""
        return self._column("read_time_s")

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

    def reaches_m(self, altitude_m: float) -> Floats:
        """Return how far away, along the ground, each sensor is read; below 0 if it cannot be."""
        if not self.settings.slant_range:
            return self.ranges_m - self.errors_m
        squares = self.ranges_m**2 - altitude_m**2
        return np.where(squares < 0, -1.0, np.sqrt(np.abs(squares)) - self.errors_m)

    @cached_property
    def best_reaches_m(self) -> Floats:
        """The reaches of the lowest drone."""
        return self.reaches_m(min(drone.altitude_m for drone in self.flyers or self.drones))

    @cached_property
    def placement_reaches_m(self) -> Floats:
        """Reaches that let as many drones as can fly a stop, down to half of the best reach."""
        reaches_m = self.best_reaches_m
        for altitude_m in sorted({drone.altitude_m for drone in self.flyers}):
            higher_m = self.reaches_m(altitude_m)
            reaches_m = np.where(higher_m >= self.best_reaches_m / 2, higher_m, reaches_m)
        return reaches_m

    @cached_property
    def is_audible(self) -> NDArray[np.bool_]:
        """Whether each sensor can be heard from anywhere by any drone."""
        return (self.best_reaches_m >= 0) & ~self.obstacles.is_indoors & bool(self.flyers)

    def airspace(self, drone: Drone) -> Airspace:
        """Return where a drone may fly."""
        if drone.name not in self._airspaces:
            zones = keep_out(self.field.zones, self.drones, drone, self.settings.clearance)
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
        if self.field.zones and self.airspace(drone).path(free, drone.pad) is None:
            raise InputError(f"the zones leave {drone.name} no way back to its pad")
        return (position,) if free == position else (position, free)
