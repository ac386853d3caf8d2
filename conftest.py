"""Keeps a parallel run from overloading the machine."""

import itertools
import os

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

pytest_plugins = ["machine_stalls"]

SITL_FLIGHTS = 2 if (os.cpu_count() or 1) > 1 else 1  # at once; each takes most of a core


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(items):
    lanes = itertools.cycle(range(SITL_FLIGHTS))
    for item in items:
        if item.get_closest_marker("sitl"):
            item.add_marker(pytest.mark.xdist_group(f"sitl{next(lanes)}"))
