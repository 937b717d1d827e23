"""The HTML report: one file, with Bokeh's script inside it."""

from typing import Any

import jinja2
from bokeh.embed import json_item
from bokeh.resources import Resources

from wsn_mission_planner.formats.exports.named_sortie import sorties_of
from wsn_mission_planner.formats.templates import templates_in
from wsn_mission_planner.formats.zone_styles import zone_legend
from wsn_mission_planner.model import Plan
from wsn_mission_planner.report import findings, palette, wording
from wsn_mission_planner.report.activities import activities_of
from wsn_mission_planner.report.flown import FlownMission, changes_of
from wsn_mission_planner.report.map_plot import map_plot
from wsn_mission_planner.report.profile_svg import profile_shapes
from wsn_mission_planner.report.relief import level_text
from wsn_mission_planner.report.script_data import script_data, with_flight
from wsn_mission_planner.report.timeline_plot import timeline_plot


def report_html(plan: Plan, flown: FlownMission | None = None) -> str:
    """Return the page of a plan, or of a flight that began with that plan."""
    sorties = sorties_of(plan)
    phases = rows = activities_of(plan, sorties)
    shown = flown.shown if flown else plan
    if flown:
        rows = {}
        for name, planned in phases.items():
            rows[name] = changes_of(flown.activities[name], flown.record.makespan_s)
            rows[f"{name} planned"] = planned
        phases = flown.activities
    plots: list[Any] = [map_plot(shown, flown), timeline_plot(plan, rows)]
    data = script_data(shown, sorties, phases)
    template = _templates().get_template("page.html")
    return template.render(
        plan=shown,
        flown=flown,
        sorties=sorties,
        data=with_flight(data, flown) if flown else data,
        plots=[json_item(plot, target=plot.name) for plot in plots],
        bokeh_scripts=Resources(mode="inline", components=["bokeh"], log_level="warn").js_raw,
    )


def _templates() -> jinja2.Environment:
    templates = templates_in("report")
    templates.globals.update(
        findings=findings, palette=palette, wording=wording, zone_legend=zone_legend
    )
    templates.globals.update(level_text=level_text, profile_shapes=profile_shapes)
    templates.filters.update(
        counted=wording.counted, distance=wording.distance_text, duration=wording.duration_text
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return templates
