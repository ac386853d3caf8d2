"""The limits on reading from the broker, on a clock that the test moves."""

import pytest

from ardusoar_py.fleet import meter


class Clock:
    wall = cpu = 0.0

    def monotonic(self):
        return self.wall

    def thread_time(self):
        return self.cpu

    def sleep(self, seconds):
        self.wall += seconds

    def work(self, seconds):
        self.wall, self.cpu = self.wall + seconds, self.cpu + seconds


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(meter, "time", clock := Clock())
    return clock


@pytest.mark.parametrize(("cost", "rate"), [(0.0001, 100), (0.002, 50), (0.02, 5)])
def test_a_flood_is_read_at_100_a_second_or_in_a_tenth_of_a_core(clock, cost, rate):
    limit = meter.LoadMeter()
    for _ in range(5000):
        clock.work(cost)
        limit.pay()
    assert 5000 / clock.wall == pytest.approx(rate, rel=0.02)


def test_a_burst_after_a_quiet_hour_of_publishing_is_not_held_up(clock):
    limit = meter.LoadMeter()
    clock.work(10)
    clock.sleep(3590)
    for _ in range(40):
        limit.pay()
    assert clock.wall == 3600
