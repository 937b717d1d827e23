"""Why a change gave no plan. A plain `InputError` is a fault in the field."""

from wsn_mission_planner.model import InputError


class SettingError(InputError):
    """An unknown setting, or a bad value for one."""


class NoFieldError(InputError):
    """There are no sensors to plan for."""


class InfeasibleError(InputError):
    """Inputs that are each sound but do not fit together, such as a pad inside a zone."""


class SolverError(RuntimeError):
    """Planning failed through no fault of the input."""


class JournalError(RuntimeError):
    """The journal could not be written, as on a full disk."""


class OtherPlannerError(RuntimeError):
    """Another planner is on the same topics."""
