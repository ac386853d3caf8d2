"""The parameter reference, made from the table."""

from ardusoar_py.files.paramwriter import number_text
from ardusoar_py.settings.table import OLD_NAMES, PARAMETERS, Owner

_OPENING = """\
# Parameter reference

`ardusoar params reference` writes this page. The default and the range stand in brackets.
"""
_SECTIONS = {
    Owner.SHARED: ("Soaring settings", "Read from the vehicle. `--params FILE` overrides them for the service alone."),
    Owner.SERVICE: ("The service's own", "The autopilot does not have these. Set them with `--params FILE`."),
    Owner.VEHICLE: ("The autopilot's", "These say what the autopilot will do, so its own value always stands."),
}


def reference() -> str:
    lines = [_OPENING]
    for owner, (title, note) in _SECTIONS.items():
        lines += [f"## {title}\n", f"{note}\n"]
        for name, p in sorted(PARAMETERS.items()):
            if p.owner is owner:
                default = f"{number_text(p.default)} {p.unit}".strip()
                lines.append(f"- `{name}` ({default}, {number_text(p.low)}…{number_text(p.high)}): {p.meaning}")
        lines.append("")
    lines += ["## Old names\n", "| before Plane 4.5 | today | multiplied by |", "|---|---|---|"]
    lines += [f"| `{old}` | `{name}` | {factor:g} |" for old, (name, factor) in sorted(OLD_NAMES.items())]
    return "\n".join(lines) + "\n"
