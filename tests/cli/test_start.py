"""What start.py installs for a command line."""

import runpy
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
START = runpy.run_path(str(ROOT / "start.py"))


@pytest.mark.parametrize(
    ("line", "extras"),
    [
        ("demo", ""),
        ("demo --web", "[web]"),
        ("demo --mqtt=mqtt://127.0.0.1 --web 0", "[web,mqtt]"),
        ("run --config a.toml", "[mqtt,web]"),
        ("test -m sitl", "[test]"),
    ],
)
def test_a_flag_brings_its_extra(line, extras):
    assert START["extras_for"](line.split()) == extras


def test_every_extra_exists():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    assert set(",".join((START["COMMAND_EXTRAS"] | START["FLAG_EXTRAS"]).values()).split(",")) <= set(declared)
