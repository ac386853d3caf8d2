import io
import threading
from dataclasses import replace

import pytest

from ardusoar_py.model.air import Thermal, Wind
from ardusoar_py.model.events import Event, Kind, Snapshot, State
from ardusoar_py.model.sample import Sample
from ardusoar_py.ui.progress import ProgressBar
from ardusoar_py.ui.terminal import CLEAR, Terminal, status_line

SAMPLE = Sample(65, 0, 0, 212.4, 9, 0, 1, 9, 9)
CIRCLING = Snapshot(65, State.CIRCLING, "", SAMPLE, 1.84, Wind(0, 3), Thermal(12, 16, 2.3, 60))
LINE = "circling | alt 212 m | netto +1.8 | thermal 2.3 m/s, 20 m away | wind 3.0 from 270"


class Screen(io.StringIO):
    def isatty(self):
        return True


def test_the_status_line():
    assert status_line(CIRCLING) == LINE
    assert "motor on" in status_line(replace(CIRCLING, sample=replace(SAMPLE, throttle=0.5)))
    assert status_line(Snapshot(0, State.STANDBY, "disarmed")) == "standby: disarmed"


def test_a_pipe_gets_plain_lines_and_the_status_every_half_minute():
    terminal = Terminal(pipe := io.StringIO())
    for time in range(65, 100):
        terminal.snapshot(replace(CIRCLING, time=time))
    terminal.event(Event(3700, Kind.WARNING, "odd\x1b[2J\ntext"))
    terminal.close()
    assert pipe.getvalue().splitlines() == [f"0:01:05 {LINE}", f"0:01:35 {LINE}", "1:01:40 WARNING odd?[2J?text"]


def test_a_terminal_gets_one_line_redrawn_within_its_width(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    terminal = Terminal(screen := Screen())
    terminal.snapshot(CIRCLING)
    terminal.event(Event(66, Kind.INFO, "Hello"))
    terminal.close()
    assert screen.getvalue().split(CLEAR) == ["", LINE[:39], "0:01:06 Hello\n", ""]


def test_a_line_is_not_lost_to_a_narrow_encoding():
    terminal = Terminal(pipe := io.TextIOWrapper(io.BytesIO(), encoding="ascii", newline=""))
    terminal.line("Recorded flüge/1.tlog")
    terminal.close()
    assert pipe.buffer.getvalue() == b"Recorded fl\\xfcge/1.tlog\n"


def test_a_stalled_reader_stalls_nothing():
    released, written = threading.Event(), []

    class Stalled(io.StringIO):
        def write(self, text):
            released.wait(60)
            written.append(text)

    terminal = Terminal(Stalled())
    for _ in range(3000):
        terminal.line("more")
    assert not written
    released.set()
    terminal.close()


@pytest.mark.parametrize(("stream", "lines", "end"), [(io.StringIO, 4, "Flying 100%\n"), (Screen, 0, CLEAR)])
def test_progress(monkeypatch, stream, lines, end):
    monkeypatch.setattr("sys.stderr", shown := stream())
    with ProgressBar("Flying") as progress:
        for step in range(1001):
            progress(step / 1000)
    assert shown.getvalue().count("\n") == lines and shown.getvalue().endswith(end)
