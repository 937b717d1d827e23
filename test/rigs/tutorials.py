"""The commands of the tutorials, as printed."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def commands_of(tutorial: str) -> list[str]:
    """Return the shell blocks of a tutorial, in order."""
    page = (ROOT / "docs" / "tutorials" / f"{tutorial}.md").read_text()
    return re.findall(r"```sh\n(.*?)```", page, re.DOTALL)
