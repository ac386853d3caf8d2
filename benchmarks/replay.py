"""How long `ardusoar replay` takes, and in how much memory: an hour of log, then ten hours.

    python benchmarks/replay.py [--strategy NAME] [--bin FILE]

The hour is the service's own recording of a simulated day. The ten hours are that hour ten times over, as if the
autopilot had rebooted between them. A DataFlash log given with --bin is repeated in the same way.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from ardusoar_py.guidance import DEFAULT_STRATEGY

ARDUSOAR = [sys.executable, "-m", "ardusoar_py"]


def measure(label: str, log: Path, *flags: str) -> None:
    command = [*ARDUSOAR, "replay", str(log), "--json", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        result = json.load(child.stdout)
        usage = os.wait4(child.pid, 0)[2]
    hours = result["airborne_s"] / 3600
    seconds = usage.ru_utime + usage.ru_stime
    figures = f"{hours:5.1f} {log.stat().st_size / 1e6:6.0f} {seconds:6.1f} {seconds / hours:7.1f}"
    again = ", decisions reproduced" if result["reproduced"] else ""
    print(f"{label:22} {figures} {usage.ru_maxrss / 1024:7.0f}  {len(result['climbs'])} climbs{again}", flush=True)


def repeated(log: Path, times: int, copy: Path) -> Path:
    with copy.open("wb") as out:
        for _ in range(times):
            with log.open("rb") as file:
                shutil.copyfileobj(file, out)
    return copy


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--strategy", default=DEFAULT_STRATEGY)
    parser.add_argument("--bin", type=Path, help="a DataFlash log of a flight")
    arguments = parser.parse_args()
    strategy = f"--strategy={arguments.strategy}"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(
            [*ARDUSOAR, "demo", "--minutes=60", f"--out={folder}", strategy], check=True, capture_output=True
        )
        hour = next(folder.glob("*.tlog"))
        print(f"{'log':22} hours     MB  CPU s  s/hour  RAM MB")
        measure("our recording", hour, strategy)
        measure("  with its report", hour, strategy, f"--report={folder / 'again.html'}")
        for times in (1, 10):
            measure(".tlog alone", repeated(hour, times, folder / "alone.tlog"), strategy)
        for times in (1, 10) if arguments.bin else ():
            measure(".bin", repeated(arguments.bin, times, folder / "onboard.bin"), strategy)


if __name__ == "__main__":
    main()
