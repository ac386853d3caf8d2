"""Keeps a parallel run from overloading the machine."""

import itertools
import os

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SITL_FLIGHTS = 2 if (os.cpu_count() or 1) > 1 else 1  # at once; each takes most of a core


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(items):
    lanes = itertools.cycle(range(SITL_FLIGHTS))
    for item in items:
        if item.get_closest_marker("sitl"):
            item.add_marker(pytest.mark.xdist_group(f"sitl{next(lanes)}"))
            # SITL runs on while the machine stalls us, and at 20 times real time a short stall is a dead link.
            item.add_marker(pytest.mark.flaky(reruns=3))
