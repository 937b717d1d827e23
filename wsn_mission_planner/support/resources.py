"""Find the bundled examples and templates, in a checkout and in every kind of install."""

from pathlib import Path

_PACKAGE = Path(__file__).absolute().parents[1]


def resource_path(name: str) -> Path:
    """Return the path of a file or folder of ``resource/``; ``name`` is relative to that folder."""
    installed = _PACKAGE / "resource"
    return (installed if installed.is_dir() else _PACKAGE.parent / "resource") / name
