"""Take routes through the refinement and the flight model, and hold them to the batteries."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wsn_mission_planner.model import Plan
from wsn_mission_planner.model.drone import SECONDS_PER_HOUR
from wsn_mission_planner.planning.control import Control
from wsn_mission_planner.planning.draft import Draft
from wsn_mission_planner.planning.in_flight.assembly import assemble
from wsn_mission_planner.planning.in_flight.pacing import Paced, Pacer
from wsn_mission_planner.planning.in_flight.refinement import Course, Run
from wsn_mission_planner.planning.in_flight.shadows import is_hidden_on_track
from wsn_mission_planner.planning.in_flight.tables import tables_of
from wsn_mission_planner.planning.limits import tightened
from wsn_mission_planner.planning.stages import quickly_improved
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.search.kernels.state.records import FAR
from wsn_mission_planner.search.thread_pool import Cool

_Sorties = list[tuple[Course, Paced]]

_MOST_CORRECTIONS = 6
_CORRECTION_EFFORT = 0.08
_CORRECTION_COOLNESS = 0.4
_MARGIN_S = 0.5
_GROWTH = 1.6  # of each correction over the last, so that they end


@dataclass(frozen=True)
class Candidate:
    """Paths under refinement, and the routes that they came from."""

    draft: Draft
    run: Run

    @property
    def rank(self) -> tuple[int, float]:
        """Lower is better: serving every sensor comes before the objective."""
        return len(self.draft.unserved), self.run.value


def best_first(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Return the candidates in the order of their rank."""
    return sorted(candidates, key=lambda candidate: candidate.rank)


def shaped(
    task: Task, drafts: Sequence[Draft], control: Control, start: float, end: float
) -> list[Candidate]:
    """Return the drafts refined, from one coolness to another, and one that fits the batteries."""

    def shape(drafts: Sequence[Draft], control: Control) -> list[Candidate]:
        return _with_true_costs(
            task, refined(task, _started(task, drafts), control, start, end), control
        )

    is_limited = any(drone.is_limited for drone in task.flyers)
    candidates = shape(drafts, control.portion(0.6) if is_limited else control)
    for correction in range(_MOST_CORRECTIONS if is_limited and candidates else 0):
        latest = candidates[-1] if correction else best_first(candidates)[0]
        if not (excess_s := latest.run.excess_s()).any():
            break
        # What one drone gives up goes to the others, which are about as far off.
        cut_s = (np.maximum(excess_s, excess_s.max() / 2) + _MARGIN_S) * _GROWTH**correction
        draft = tightened(latest.draft, cut_s)
        if not draft.tour.left_out:
            draft = quickly_improved(task, draft, _correcting(control, 6))
        candidates += shape([draft], _correcting(control))
    fitting = [candidate for candidate in candidates if not candidate.run.excess_s().any()]
    return fitting or candidates


def refined(
    task: Task, candidates: Sequence[Candidate], control: Control, start: float, end: float
) -> list[Candidate]:
    """Return the candidates after annealing side by side, from one coolness to another."""

    def refine(candidate: Candidate, seed: int, cool: Cool) -> Candidate:
        run = candidate.run.copy(seed)
        cool(run, lambda spent: run.climate_at(start + spent * (end - start)))
        return best_first([replace(candidate, run=run), candidate])[0]

    seeds = np.random.default_rng(task.settings.seed).integers(2**62, size=len(candidates))
    jobs = [partial(refine, *each) for each in zip(candidates, seeds.tolist(), strict=True)]
    pool, budget = control.begin("refining"), control.budget(len(task.positions))
    return pool.run(jobs, budget.within_reason(len(task.positions), pool.threads)) if jobs else []


def flown(task: Task, candidate: Candidate, control: Control) -> Plan | None:
    """Return the plan, or None if the flight model finds that it cannot be made to fit."""
    hovered: set[int] = set()
    for correction in range(_MOST_CORRECTIONS):
        if (sorties := _paced(task, candidate, control)) is None:
            return None
        if hidden := {sensor for sortie in sorties for sensor in _hidden(task, *sortie)}:
            hovered |= hidden
            if not (again := _started(task, [candidate.draft], hovered)):
                return None
            (candidate,) = refined(task, again, _correcting(control, 3), 0.0, 1.0)
        elif all(min(_spare(task, *sortie)) >= 0 for sortie in sorties):
            return assemble(task, sorties, candidate.draft.unserved)
        else:
            candidate = _corrected(task, candidate, sorties, _MARGIN_S * _GROWTH**correction)
            (candidate,) = refined(
                task, [candidate], _correcting(control), _CORRECTION_COOLNESS, 1.0
            )
    return None


def _started(task: Task, drafts: Sequence[Draft], hovered: Collection[int] = ()) -> list[Candidate]:
    candidates = []
    for draft in drafts:
        run = Run(tables_of(task, draft.problem, draft.in_sensors(), hovered), task.settings.seed)
        if run.is_legal:
            run.thin_out()
            candidates.append(Candidate(draft, run))
    return candidates


def _paced(task: Task, candidate: Candidate, control: Control) -> _Sorties | None:
    pacer, pool, sorties = Pacer(task), control.begin("pacing"), []
    for course in candidate.run.courses():
        pool.check()
        if (paced := pacer.pace(course)) is None:
            return None
        sorties.append((course, paced))
    return sorties


def _with_true_costs(task: Task, candidates: list[Candidate], control: Control) -> list[Candidate]:
    """The refinement knows no slopes and no wind, so it learns what they add to each sortie."""
    if task.surface is None and not any(task.flyers[0].wind_m_s):
        return candidates
    paced = ((candidate, _paced(task, candidate, control)) for candidate in candidates)
    return [_corrected(task, each, sorties, _MARGIN_S) for each, sorties in paced if sorties]


def _corrected(task: Task, candidate: Candidate, sorties: _Sorties, margin_s: float) -> Candidate:
    for course, paced in sorties:
        spare_s, spare_j = _spare(task, course, paced)
        hover_w = candidate.draft.problem.drones["hover_w"][course.drone]
        spare = (spare_s - margin_s, spare_j - margin_s * hover_w)
        candidate.run.correct(course, _cost(task, course, paced), *spare)
    return replace(candidate, run=candidate.run.copy(0))


def _hidden(task: Task, course: Course, paced: Paced) -> list[int]:
    sensors, readings = course.readings["sensor"], paced.readings
    windows_s = np.column_stack([readings["start_s"], readings["end_s"]])
    is_hidden = is_hidden_on_track(task, np.array(paced.flight.track), sensors, windows_s)
    return sensors[is_hidden].tolist()  # type: ignore[no-any-return]


def _correcting(control: Control, times: float = 1.0) -> Control:
    """A battery must be kept to whatever the time limit, so a correction has a fixed effort."""
    return replace(
        control,
        deadline=None,
        effort=times * _CORRECTION_EFFORT * min(1.0, math.sqrt(4 * control.effort)),
    )


def _spare(task: Task, course: Course, paced: Paced) -> tuple[float, float]:
    """Return the seconds and joules that a sortie leaves. The way home is flown in any case."""
    drone, flight = task.flyers[course.drone], paced.flight
    state = task.state_of(drone)
    spare_s = (drone.endurance_s or FAR) - flight.duration_s - course.is_aloft * state.flown_s
    spare_wh = (drone.usable_wh or FAR) - (flight.energy_wh or 0) - course.is_aloft * state.used_wh
    if not len(course.readings):
        spare_s, spare_wh = max(0.0, spare_s), max(0.0, spare_wh)
    return spare_s, spare_wh * SECONDS_PER_HOUR


def _cost(task: Task, course: Course, paced: Paced) -> float | None:
    """Return what a sortie truly adds to the objective, unless that is its length."""
    flight, swap_s = paced.flight, task.flyers[course.drone].swap_time_s
    return {
        "makespan": flight.duration_s + swap_s,
        "airtime": flight.duration_s,
        "energy": flight.energy_wh,
    }.get(task.settings.objective)
