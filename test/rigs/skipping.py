"""How a rig says that it cannot run on this machine."""


class SkippedError(Exception):
    """A test or a benchmark cannot run here. The message says what it lacks."""
