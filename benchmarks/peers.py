"""OR-Tools and PyVRP, each routing the stops of a plan whose drones are alike and share a pad.

Their routes are measured here from the coordinates, not taken at the solver's word.
"""

import math
import time
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from benchmarks.frame import one_a_core
from test.rigs.skipping import SkippedError
from wsn_mission_planner.model import Plan, Point

Routes = list[list[int]]
# The seconds at which each better makespan was found, and that makespan.
History = list[tuple[float, float]]
# Both solvers count in whole numbers.
_TICKS = 1000
# The makespan's weight against the total time, which only breaks ties.
_SPAN_WEIGHT = 100


@dataclass(frozen=True)
class Problem:
    """Stops to route. Place 0 is the pad; `stay_s` is the hover and the stop time at each."""

    places: list[Point]
    stay_s: list[float]
    speed_m_s: float
    drones: int
    seconds: float
    most_stops: int | None = None
    endurance_s: float | None = None

    @classmethod
    def of(cls, plan: Plan, seconds: float, **limits: float) -> "Problem":
        """Return the routing problem of a plan made at altitude 0."""
        (pad,) = {drone.pad for drone in plan.drones}
        places = [pad, *((stop.x, stop.y) for stop in plan.stops)]
        stay_s = [0.0, *(stop.hover_s + plan.settings.stop_time for stop in plan.stops)]
        return cls(places, stay_s, plan.settings.speed, len(plan.drones), seconds, **limits)

    def distances_m(self) -> np.ndarray:
        """Return the distance between every two places."""
        places = np.array(self.places)
        return np.linalg.norm(places[:, None] - places, axis=2)

    def measure(self, routes: Routes) -> tuple[float, float]:
        """Return the total distance and the longest time of routes, which must keep the rules."""
        assert sorted(stop for route in routes for stop in route) == [*range(1, len(self.places))]
        assert max(map(len, routes)) <= (self.most_stops or math.inf)
        legs = (pairwise(self.places[place] for place in (0, *route, 0)) for route in routes)
        lengths_m = [sum(math.dist(*leg) for leg in route) for route in legs]
        longest_s = max(
            length_m / self.speed_m_s + sum(self.stay_s[stop] for stop in route)
            for length_m, route in zip(lengths_m, routes, strict=True)
        )
        assert longest_s <= (self.endurance_s or math.inf)
        return sum(lengths_m), longest_s


def makespan_at(history: History, seconds: float) -> float:
    """Return the best makespan found by then, or the first if that came later."""
    return min(
        (makespan for found_s, makespan in history if found_s <= seconds), default=history[0][1]
    )


def ortools_histories(problems: list[Problem]) -> list[History]:
    """Minimise each makespan by guided local search, twice side by side, and keep the better.

    One search starts from OR-Tools' own insertion and the other from equal sectors: either start
    alone is far behind on some fields.
    """
    runs = one_a_core(_search, [(p, sectors) for p in problems for sectors in (False, True)])
    return [sorted(one + other) for one, other in zip(runs[::2], runs[1::2], strict=True)]


def _search(job: tuple[Problem, bool]) -> History:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    problem, from_sectors = job
    times_s = problem.distances_m() / problem.speed_m_s + np.array(problem.stay_s)[:, None]
    ticks = np.rint(times_s * _TICKS).astype(np.int64)
    manager = pywrapcp.RoutingIndexManager(len(ticks), problem.drones, 0)
    model = pywrapcp.RoutingModel(manager)
    transit = model.RegisterTransitMatrix(ticks.tolist())  # no Python inside the search
    model.SetArcCostEvaluatorOfAllVehicles(transit)
    model.AddDimension(transit, 0, int(ticks.max()) * (len(ticks) + 1), True, "time")
    model.GetDimensionOrDie("time").SetGlobalSpanCostCoefficient(_SPAN_WEIGHT)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    )
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    parameters.time_limit.FromMilliseconds(round(problem.seconds * 1000))
    gains: list[tuple[float, int, Routes]] = []

    def route_of(drone: int) -> list[int]:
        index, stops = model.Start(drone), []
        while not model.IsEnd(index := model.NextVar(index).Value()):
            stops.append(manager.IndexToNode(index))
        return stops

    def note_gain() -> None:
        if (cost := model.CostVar().Min()) < (gains[-1][1] if gains else math.inf):
            routes = [route_of(drone) for drone in range(problem.drones)]
            gains.append((time.perf_counter() - started, cost, routes))

    model.AddAtSolutionCallback(note_gain)
    started = time.perf_counter()
    if not from_sectors:
        model.SolveWithParameters(parameters)
    else:
        model.CloseModelWithParameters(parameters)
        sectors = [list(map(manager.NodeToIndex, route)) for route in _sectors(problem)]
        start = model.ReadAssignmentFromRoutes(sectors, True)
        model.SolveFromAssignmentWithParameters(start, parameters)
    return [(found_s, problem.measure(routes)[1]) for found_s, _, routes in gains]


def _sectors(problem: Problem) -> Routes:
    """Give each drone an equal sector round the pad, flown from nearest stop to nearest stop."""
    east, north = (np.array(problem.places[1:]) - problem.places[0]).T
    distances_m, routes = problem.distances_m(), []
    for sector in np.array_split(np.argsort(np.arctan2(north, east)) + 1, problem.drones):
        route, left = [0], sector.tolist()
        while left:
            route.append(left.pop(distances_m[route[-1], left].argmin()))
        routes.append(route[1:])
    return routes


def require_pyvrp() -> None:
    """Skip the rest of a benchmark where PyVRP is missing."""
    try:
        import pyvrp  # noqa: F401
    except ImportError:
        raise SkippedError("needs PyVRP, from the extra `bench`") from None


def pyvrp_distance(problem: Problem) -> float:
    """Return the least total distance that PyVRP finds. Under an endurance, sorties are free."""
    import pyvrp

    distances_m, stops = problem.distances_m(), len(problem.places) - 1
    # Times are rounded up, so that its routes do keep the limit.
    times = np.ceil(distances_m / problem.speed_m_s * _TICKS).astype(np.int64)
    limits = {"num_available": problem.drones, "capacity": [_TICKS * (problem.most_stops or stops)]}
    if problem.endurance_s is not None:
        limits |= {"num_available": stops, "shift_duration": int(problem.endurance_s * _TICKS)}
    data = pyvrp.ProblemData(
        [pyvrp.Location(x, y) for x, y in problem.places],
        [
            pyvrp.Client(place, delivery=[_TICKS], service_duration=math.ceil(stay_s * _TICKS))
            for place, stay_s in enumerate(problem.stay_s[1:], 1)
        ],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(**limits)],
        [np.rint(distances_m * _TICKS).astype(np.int64)],
        [times],
    )
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(problem.seconds), collect_stats=False).best
    routes = [[s.idx + 1 for s in route.schedule() if s.is_client()] for route in best.routes()]
    return problem.measure(routes)[0]
