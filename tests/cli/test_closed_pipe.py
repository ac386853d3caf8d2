"""Whoever was reading our output may go away."""

import os
import subprocess
import sys

from service.harness import PATIENCE_S, REPOSITORY, aloft, served, wait_for

from ardusoar_py.model.modes import Mode


def test_the_service_flies_on_and_stops_cleanly(tmp_path):
    simulator = aloft()
    environment = os.environ | {"PYTHONPATH": str(REPOSITORY), "PYTHONUNBUFFERED": ""}
    with served(simulator) as url:
        command = [sys.executable, "-m", "ardusoar_py", "run", "--connect", url]
        with subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE) as service:
            service.stdout.close()
            try:
                wait_for(lambda: simulator.firmware.mode in (Mode.LOITER, Mode.GUIDED))
            finally:
                service.terminate()
            assert service.wait(PATIENCE_S) == 0
