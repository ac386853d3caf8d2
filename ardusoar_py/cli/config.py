"""A command's flags from a TOML file."""

import difflib
import re
import tomllib
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any

from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import plain, read_as_written, shown, split_lines

VERSION = 1
_TRUTH = re.compile(r"^([^#=]+=\s*)(true|false)(?=\s*(#|$))", re.IGNORECASE)
_QUOTED_OR_NOT = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*')|[^"']+""")
_BACKSLASH = "A backslash in double quotes starts an escape. Write the path in single quotes, or with /"


def apply_config(path: Path, parser: ArgumentParser, arguments: Namespace) -> None:
    """Fill in what the command line left out. Each key is a flag's name, and is checked as that flag is."""
    actions = {flag[2:]: action for action in parser._actions for flag in action.option_strings if flag[:2] == "--"}
    del actions["help"], actions["config"]
    seen: set[str] = set()
    for key, value in _read(path).items():
        place = f"{shown(path)}: {shown(key, 40)}"
        name = key.replace("_", "-")
        if name not in actions:
            nearest = difflib.get_close_matches(name.lower()[:40], actions, 1, 0)[0]
            raise UserError(f"{place} is not a setting. The nearest is {nearest}. Aircraft parameters go in `params`.")
        if name in seen:
            raise UserError(f"{place} is given twice. Remove one.")
        seen.add(name)
        action = actions[name]
        given = getattr(arguments, action.dest)
        if isinstance(action.default, list):  # The flag can be repeated, so the command line's values go on top.
            values = value if isinstance(value, list) else [value]
            setattr(arguments, action.dest, [_convert(action, each, place, path) for each in values] + given)
        else:
            converted = _convert(action, value, place, path)
            if given is action.default:
                setattr(arguments, action.dest, converted)


def _read(path: Path) -> dict[str, Any]:
    text = _QUOTED_OR_NOT.sub(lambda found: found[1] or plain(found[0]), read_as_written(path, "settings file"))
    lines = split_lines(text, shown(path))
    try:
        table = tomllib.loads("\n".join(_TRUTH.sub(lambda m: m[1] + m[2].lower(), line) for line in lines))
    except (ValueError, RecursionError) as error:
        cure = 'Write each setting once, as name = "text" in straight quotes, name = 12 or name = true'
        at = re.search(r"at line (\d+)", str(error))
        if re.search(r'"[^"]*\\', lines[min(int(at[1]), len(lines)) - 1] if at else "".join(lines[-2:])):
            cure = _BACKSLASH
        raise UserError(f"{shown(path)}: {shown(error)}. {cure}.") from None
    version = table.pop("version", VERSION)
    if str(version) != str(VERSION):
        raise UserError(
            f"{shown(path)}: this release reads version = {VERSION}. Upgrade ardusoar, or correct the line."
        )
    return table


def _convert(action: Action, value: object, place: str, path: Path) -> object:
    if isinstance(value, bool) and action.nargs in (0, "?"):
        return action.const if value else action.default
    if action.nargs == 0:
        raise UserError(f"{place} must be true or false, with no quotes.")
    if isinstance(value, bool) or not isinstance(value, str | int | float) or value == "":
        raise UserError(f"{place} needs one value: {action.metavar or 'see --help'}.")
    if isinstance(value, str) and not value.isprintable():
        raise UserError(f"{place} holds a control character. {_BACKSLASH}.")
    try:
        converted = action.type(str(value)) if callable(action.type) else str(value)
        if isinstance(converted, Path):
            converted = path.parent / converted.expanduser()
    except (ArgumentTypeError, ValueError, RuntimeError, UserError) as error:
        raise UserError(f"{place}: {shown(error).rstrip('.')}.") from None
    if action.choices and converted not in action.choices:
        raise UserError(f"{place} cannot be {shown(value, 40)!r}. Choose one of: {', '.join(action.choices)}.")
    return converted
