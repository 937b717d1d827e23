"""The lists of docs/settings.md come from the options. Run this file to write them again."""

from pathlib import Path

from wsn_mission_planner.cli.options import default_text
from wsn_mission_planner.model import DroneSpec, FieldOptions, Settings
from wsn_mission_planner.model.motion import AUTOPILOTS, preset_for
from wsn_mission_planner.model.options import options_of

PAGE = Path(__file__).parents[2] / "docs" / "settings.md"
MARK = "<!-- The rest is written by: python test/cli/test_settings_page.py -->\n"
PRESETS = {
    autopilot or "collector": preset_for(autopilot).motion
    | Settings(autopilot=autopilot).preset_margins
    for autopilot in (None, *AUTOPILOTS)
}


def label(name):
    return f"`{name}`" + ("†" if name in options_of(DroneSpec) else "")


def entry(name, option):
    default = " ".join(filter(None, [default_text(option).replace("false", ""), option.unit]))
    choices = ", ".join(f"`{choice}`" for choice in option.choices)
    meaning = option.description + (choices and f" One of {choices}.")
    return f"- {label(name)}{default and f' [{default}]'}: {meaning}\n"


def preset_row(name, option):
    # Only the collector's descent is missing: it is as fast as its climb.
    values = " / ".join(f"{each.get(name, each['climb_speed']):.3g}" for each in PRESETS.values())
    return f"| {label(name)} | {values} {option.unit} | {option.description} |\n"


def lists():
    entries, rows = {}, {}
    for name, option in (options_of(Settings) | options_of(FieldOptions)).items():
        entries.setdefault(option.group, "")
        if any(name in preset for preset in PRESETS.values()):
            group = "Margins" if option.group == "Margins" else "Motion"
            rows[group] = rows.get(group, "") + preset_row(name, option)
        else:
            entries[option.group] += entry(name, option)
    head = f"| Name | Default: {' / '.join(PRESETS)} | Meaning |\n|---|---|---|\n"
    tables = {group: head + text for group, text in rows.items()}
    return "".join(
        f"\n## {group}\n\n{text}{tables.get(group, '')}" for group, text in entries.items()
    )


def test_the_page_is_in_step_with_the_options():
    assert PAGE.read_text().partition(MARK)[2] == lists(), f"run: python {__file__}"


if __name__ == "__main__":
    PAGE.write_text(PAGE.read_text().partition(MARK)[0] + MARK + lists())
