"""Advice from why the climbs ended, and how they were flown."""

import re
from collections import Counter
from collections.abc import Iterator

from ardusoar_py.analysis.advice.reasons import LIMITS, cure_for_fault
from ardusoar_py.analysis.flight import LoggedFlight

OFTEN = 3
MANY = 1 / 3  # A limit that ends this share of the climbs is holding the flight back.
NO_LIFT = 0.2  # A circle in more m/s of lift than this may lose height, and still beat a glide.
LEAST_TURNS = 3  # In fewer, a better side may be only a gust.


def on_endings(flight: LoggedFlight) -> Iterator[str]:
    automatic = [climb for climb in flight.climbs if climb.by]
    for reason, count in Counter(climb.reason for climb in automatic).most_common():
        if cure := cure_for_fault(reason):
            yield f"{count} of {len(automatic)} climbs ended in a fault: {reason}. {cure}"
    for pattern, text in LIMITS:
        among = [climb for climb in automatic if climb.gain > 0 or re.search(pattern, climb.reason)]
        count = sum(bool(re.search(pattern, climb.reason)) for climb in among)
        if count >= OFTEN and count > MANY * len(among):
            yield f"{count} of {len(automatic)} climbs ended {text}."


def on_circling(flight: LoggedFlight) -> Iterator[str]:
    climbs = flight.climbs
    automatic = [climb for climb in climbs if climb.by]
    failed = sum(climb.gain <= 0 and (climb.lift or 0.0) < NO_LIFT for climb in automatic)
    if failed >= OFTEN and failed > len(automatic) / 2:
        threshold = flight.log.settings["SOAR_VSPEED"]
        yield f"{failed} of {len(automatic)} tries at a thermal found no lift. Raise SOAR_VSPEED from {threshold:g}."
    cores = [climb.core for climb in climbs if climb.gain > 0 and climb.core is not None and climb.turns >= LEAST_TURNS]
    if (rim := sum(abs(core) > 0.99 for core in cores)) >= OFTEN and rim > len(cores) / 2:
        cure = "Calibrate the compass and the airspeed sensor, which give the wind that the circles follow."
        cure = cure if automatic else "Move the circle towards the surge."
        yield f"In {rim} of {len(cores)} climbs the lift was stronger on one side. {cure}"
    if not climbs and flight.would_circle:
        count = len(flight.would_circle)
        places = "one place" if count == 1 else f"{count} places"
        yield f"No climb was flown, but {flight.strategy} would have tried at {places}. The track marks each."
