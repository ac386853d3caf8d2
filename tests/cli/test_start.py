"""What start.py installs for a command line."""

import runpy
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
START = runpy.run_path(str(ROOT / "start.py"))


@pytest.mark.parametrize(
    ("line", "extras"),
    [
        ("demo", ""),
        ("demo --web", "[web]"),
        ("demo --mqtt=mqtt://127.0.0.1 --web 0", "[web,mqtt]"),
        ("demo --sitl", "[sitl]"),
        ("run --config a.toml", "[mqtt,web]"),
        ("test -m sitl", "[test]"),
    ],
)
def test_a_flag_brings_its_extra(line, extras):
    assert START["extras_for"](line.split()) == extras


def test_every_extra_exists():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    assert set(",".join((START["COMMAND_EXTRAS"] | START["FLAG_EXTRAS"]).values()).split(",")) <= set(declared)


def test_the_lock_pins_all_that_start_installs():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    extras = [
        project["project"]["optional-dependencies"][name] for name in ("test", "lint", "web", "mqtt", "dask", "sitl")
    ]
    wanted = map(Requirement, sum(extras, project["project"]["dependencies"] + project["build-system"]["requires"]))
    pins = [Requirement(line) for line in (ROOT / START["LOCK"]).read_text().splitlines() if line[:1].isalpha()]
    for one in wanted:
        versions = [next(iter(pin.specifier)).version for pin in pins if pin.name == one.name]
        assert one.name == "ardusoar-py" or (versions and all(version in one.specifier for version in versions)), one
