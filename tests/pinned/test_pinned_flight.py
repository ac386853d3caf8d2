"""A change that alters any decision of one recorded flight must be made on purpose."""

import re

import pytest
from pinned.pin import DECISIONS, decide

RENEW = "If that is meant, run `python tests/pinned/pin.py`, and commit the new decisions with the change."


def parts(line):
    return [float(part) if re.fullmatch(r"-?\d+\.\d", part) else part for part in line.split()]


def test_every_decision_is_as_it_was_pinned():
    pinned = DECISIONS.read_text().splitlines()
    decided = decide()
    for was, now in zip(pinned, decided, strict=False):
        # Another machine may round the last digit the other way.
        assert parts(now) == pytest.approx(parts(was), abs=0.11), f"'{was}' has become '{now}'. {RENEW}"
    assert len(decided) == len(pinned), RENEW


def test_the_flight_has_each_kind_of_decision():
    states = {line.split()[1].rstrip(":") for line in DECISIONS.read_text().splitlines()}
    assert states >= {"standby", "cruise", "searching", "entering", "circling", "handing"}
