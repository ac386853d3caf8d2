"""SITL's own glider waits for its ground station, and for a process that it is told to wait for."""

import subprocess
import sys
import time

import pytest

from ardusoar_py.errors import UserError
from ardusoar_py.sim.sitl.process import Sitl, find_arduplane

needs_sitl = pytest.mark.skipif(find_arduplane() is None, reason="there is no `arduplane` on PATH")
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="SITL is held in step only on Linux")


@pytest.mark.sitl
@needs_sitl
@needs_linux
def test_time_stands_still_while_nobody_listens_or_a_process_is_busy():
    with Sitl({}, script=True, speedup=30) as sitl:
        station = sitl.station
        station.fly(10)

        def boot_s():
            station.listen()
            return station.last["SYSTEM_TIME"].time_boot_ms / 1000

        before = boot_s()
        time.sleep(1.5)  # Left to itself, it would fly for 45 s.
        assert boot_s() - before < 0.3

        with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as busy:
            try:
                sitl.wait_for(busy.pid)
                before, end = boot_s(), time.monotonic() + 1.5
                while time.monotonic() < end:
                    station.listen()
                assert 0 < boot_s() - before < 1
            finally:
                busy.kill()


@pytest.mark.parametrize(
    ("program", "says"),
    [("#!/bin/sh\necho no such model >&2; exit 3", "status 3, after saying 'no such model'"), ("\0", "cannot run")],
)
def test_a_binary_that_does_not_work_is_named(program, says, tmp_path, monkeypatch):
    binary = tmp_path / "arduplane"
    binary.write_text(program)
    binary.chmod(0o755)
    monkeypatch.setenv("ARDUPLANE", str(binary))
    with pytest.raises(UserError, match=says), Sitl({}, script=False) as sitl:
        sitl.station.fly(1)


@pytest.mark.sitl
@needs_sitl
def test_a_burst_of_messages_does_not_lock_with_the_output_that_we_have_yet_to_read():
    with Sitl({}, script=False) as sitl:
        station = sitl.station
        station.fly(10)
        time.sleep(0.2)
        for _ in range(1000):
            station.set_parameter("SOAR_ALT_MIN", 55)
        station.fly(15)
        assert station.get_parameter("SOAR_ALT_MIN") == 55
