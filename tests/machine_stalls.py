"""A pytest plugin that flies a failed SITL test again only if the machine stalled under it.

SITL is held in step, so a busy machine only slows it. But a service in a process of its own also keeps time by the
wall, and takes a machine that freezes for a hung strategy or a dead link.
"""

import threading
import time

import pytest

from ardusoar_py.deadline import OVERRUN_S

STALL_S = OVERRUN_S  # This is the shortest of the service's limits by the wall.
LOOK_S = 0.05
RERUNS = 2


class MachineStalled(Exception):
    pass


class Watch:
    """Finds the longest time for which a thread that wanted to run could not."""

    def __init__(self):
        self.longest_s = 0.0
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(_off_core_s(),))
        self._thread.start()

    def stop(self):
        self._over.set()
        self._thread.join()

    def _run(self, before):
        over = False
        while not over:
            over = self._over.wait(LOOK_S)
            now = _off_core_s()
            self.longest_s = max(self.longest_s, now - before - LOOK_S)
            before = now


def _off_core_s():
    """A clock that stands still while this process computes, since a test that hogs the interpreter is no excuse."""
    return time.monotonic() - time.process_time()


def pytest_collection_modifyitems(items):
    for item in items:
        if item.get_closest_marker("sitl"):
            item.add_marker(pytest.mark.flaky(reruns=RERUNS, only_rerun=[f"^{MachineStalled.__name__}"]))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    if not item.get_closest_marker("sitl"):
        return (yield)
    watch = Watch()
    try:
        try:
            return (yield)
        finally:
            watch.stop()
    except (Exception, pytest.fail.Exception) as failure:
        if watch.longest_s > STALL_S:
            raise MachineStalled(f"the test failed, and the machine stood for {watch.longest_s:.1f} s") from failure
        raise
