"""A world of the user's own, to which the mission is added.

It is handled as text. Gazebo accepts much that is not XML (`--` in a comment, a prefix that is
never declared), and its own example worlds have both.
"""

import html
import re
from dataclasses import dataclass
from pathlib import Path

from wsn_mission_planner.model import InputError

MAX_WORLD_BYTES = 100_000_000
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_WORLD_END = re.compile(r"</world\s*>")
_NAME = re.compile(r"""<(?:model|plugin)\b[^<>]*?\sname\s*=\s*["']([^"']*)|<name>\s*([^<\s]*)""")
_FILE_NAME = re.compile(r"(<(?:uri|\w+_map|texture|diffuse|normal|filename)>)([^<]+)(?=</)")


@dataclass(frozen=True)
class OwnWorld:
    """The text before and after the end of the world, and the names of its models and systems."""

    before_end: str
    from_end: str
    names: frozenset[str]

    @property
    def has_wind(self) -> bool:
        return "<wind>" in self.before_end or "gz::sim::systems::WindEffects" in self.names

    def with_added(self, elements: str) -> str:
        """Return the world with more elements at its end."""
        return f"{self.before_end}\n{elements}{self.from_end}"


def read_own_world(path: Path) -> OwnWorld:
    """Read an SDF world. Its relative file names are made absolute, so that a copy works."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such world file")
    if path.stat().st_size > MAX_WORLD_BYTES:
        raise InputError(f"{path}: a world may have {MAX_WORLD_BYTES:,} bytes at most")
    try:
        text = _COMMENT.sub("", path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError(f"{path}: an SDF world is text in UTF-8, and this is not") from None
    text = _FILE_NAME.sub(lambda found: found[1] + _anchored(found[2], path.parent), text)
    ends = list(_WORLD_END.finditer(text))
    if len(ends) != 1 or "</sdf" not in text[ends[0].end() :]:
        raise InputError(f"{path}: expected a whole SDF file with one <world> in it")
    names = {_present_name(tagged or included) for tagged, included in _NAME.findall(text)}
    return OwnWorld(text[: ends[0].start()], text[ends[0].start() :], frozenset(names))


def _present_name(name: str) -> str:
    """Harmonic still loads a system by the name that it had in Ignition."""
    return name.replace("ignition::gazebo::", "gz::sim::")


def _anchored(escaped: str, folder: Path) -> str:
    name = html.unescape(escaped).strip().removeprefix("file://")
    target = folder.absolute() / name
    try:
        return html.escape(str(target), quote=False) if name and target.exists() else escaped
    except OSError:  # too long for a file name
        return escaped
