"""Jinja templates for HTML and XML, in which a user's text stays text."""

import jinja2

from wsn_mission_planner.support.resources import resource_path


def templates_in(folder: str) -> jinja2.Environment:
    """Return the templates of a folder of `resource/`. They escape every value that they print."""
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(resource_path(folder)),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
