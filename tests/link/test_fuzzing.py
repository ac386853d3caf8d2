"""A seeded sample of what benchmarks/fuzz.py searches."""

import random

import pytest
from link.fuzzing import bend, circling, step

from ardusoar_py.model.events import State


@pytest.mark.parametrize("script", [False, True])
def test_bent_telemetry_raises_nothing_and_sends_only_sound_commands(script):
    draw, states = random.Random(script), set()
    for _ in range(20):
        flight, examples = circling(script)
        bend(flight, examples, draw.randbytes(8 * draw.randint(1, 12)))
        step(flight)
        states.add(flight.companion.snapshot.state)
    assert {State.CIRCLING, State.STANDBY} <= states
