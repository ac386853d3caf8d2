"""What a season costs `ardusoar logbook`: time, memory and disk, on a first run and on a second.

Each flight is the same simulated hour, moved to a day of its own.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from multiprocessing import Process
from pathlib import Path

from ardusoar_py.logs.tlog import STAMP, Frames

ARDUSOAR = [sys.executable, "-m", "ardusoar_py"]
DAY_S = 86_400


def write_season(hour: Path, folder: Path, flights: int) -> None:
    heard = Frames([hour.read_bytes()])
    # The GPS's date would put every copy back on one day.
    frames = [(time, bytes(message.get_msgbuf())) for time, message in heard if message.get_type() != "SYSTEM_TIME"]
    folder.mkdir()
    for day in range(flights):
        records = (round((time - day * DAY_S) * 1e6).to_bytes(STAMP, "big") + frame for time, frame in frames)
        (folder / f"flight-{day}.tlog").write_bytes(b"".join(records))


def measure(label: str, logs: Path, out: Path) -> None:
    command = [*ARDUSOAR, "logbook", str(logs), f"--out={out}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as child:
        print(child.stdout.read(), end="")
        usage = os.wait4(child.pid, 0)[2]
    disk = sum(path.stat().st_size for path in out.rglob("*")) / 1e6
    seconds = usage.ru_utime + usage.ru_stime
    print(f"{label}: {seconds:.0f} s, {usage.ru_maxrss / 1024:.0f} MB of memory, {disk:.0f} MB on disk", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--flights", type=int, default=100)
    flights = parser.parse_args().flights
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([*ARDUSOAR, "demo", "--minutes=60", f"--out={folder}"], check=True, capture_output=True)
        # A child's peak memory starts from its parent's, so the copies are made in a process of their own.
        writer = Process(target=write_season, args=(next(folder.glob("*.tlog")), folder / "logs", flights))
        writer.start()
        writer.join()
        for label in ("First run", "Second run"):
            measure(label, folder / "logs", folder / "book")


if __name__ == "__main__":
    main()
