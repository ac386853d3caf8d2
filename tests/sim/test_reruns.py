"""Which failed SITL tests are flown again."""

import signal

import pytest
from service.harness import Program

FAILS_ONCE = """
import os, pathlib, subprocess, time
import pytest

def freeze():
    with subprocess.Popen(["sh", "-c", f"kill -STOP {{os.getpid()}}; sleep 1; kill -CONT {{os.getpid()}}"]):
        pass

@pytest.mark.{mark}
def test_flight():
    tried = pathlib.Path("tried")
    if not tried.exists():
        tried.touch()
        {meanwhile}
        assert False
"""


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="needs a way to freeze a process")
@pytest.mark.parametrize(
    ("mark", "meanwhile", "outcome"),
    [
        ("sitl", "pass", "1 failed in"),
        ("sitl", "time.sleep(1)", "1 failed in"),
        ("sitl", "freeze()", "1 passed, 1 rerun in"),
        ("other", "freeze()", "1 failed in"),
    ],
    ids=["a plain failure", "a slow failure", "a frozen machine", "not on SITL"],
)
def test_only_a_stalled_machine_earns_another_try(tmp_path, mark, meanwhile, outcome):
    (tmp_path / "test_one.py").write_text(FAILS_ONCE.format(mark=mark, meanwhile=meanwhile))
    flags = ["-q", "-p", "machine_stalls", "-p", "rerunfailures", "-o", "markers=sitl\nother"]
    with Program(tmp_path, "-m", "pytest", *flags, PYTEST_DISABLE_PLUGIN_AUTOLOAD="1") as program:
        program.process.wait(60)
        assert outcome in program.output


def test_the_suite_uses_that_rule(pytestconfig):
    assert pytestconfig.pluginmanager.has_plugin("machine_stalls")
