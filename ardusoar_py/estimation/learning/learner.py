"""The aircraft, from the owner's values, what is remembered of it, and today's flight."""

import math
from dataclasses import replace

import numpy as np

from ardusoar_py.estimation.learning.memory import FIGURES, Memory
from ardusoar_py.estimation.learning.pieces import PIECE_S, Cutter, Doing, Piece
from ardusoar_py.estimation.learning.polar import FIRMWARE_POLAR, Belief, best_of, first_beliefs, is_default, weigh
from ardusoar_py.estimation.learning.tally import Tally
from ardusoar_py.model.events import Event, Kind, Notify
from ardusoar_py.model.geo import Point
from ardusoar_py.model.known import Figure, KnownAircraft
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

MOST_PIECES = 1500  # Beyond this a flight counts as a new one, so that no fit takes long.
# After the first few, we fit again only at every so many pieces.
QUICK_PIECES = 24
EVERY = 4
AGEING = 0.02  # The sink may change by this share from one flight to the next.
REFITTED = 0.1  # The same, when the mass has changed.
# For each figure: the share by which its pieces usually scatter, and by which it may change between flights.
SHARES = {"turn": (0.1, 0.02), "climb": (0.3, 0.05), "amps": (0.2, 0.05), "idle_amps": (0.3, 0.1)}
# These are the amps for each amp-hour of the battery, on a motor run and in a glide.
USUAL_DRAW = 8.0
USUAL_IDLE = 0.25
GUESSED = 0.5  # Such a guess, or TECS_CLMB_MAX, is in doubt by this share.
WRONG_POLAR = 1.35
WRONG_POLAR_AFTER_S = 300.0  # It takes this much gliding, since a patch of steady sink can take two minutes to cross.
_OWNERS = ("AIRSPEED_MIN", "AIRSPEED_CRUISE", "TECS_CLMB_MAX", "BATT_CAPACITY")


class Learner:
    def __init__(self, settings: Settings, notify: Notify) -> None:
        self._settings = settings
        self._notify = notify
        self._cutter = Cutter()
        self._before: Memory | None = None
        self._said: set[str] = set()
        self._time = 0.0
        self.pieces = 0  # This counts those of all flights.
        self._revision = -1
        self._owners: object = None
        self._begin_flight()
        self._conclude()

    @property
    def known(self) -> KnownAircraft:
        settings = self._settings
        if settings.revision != self._revision:
            self._revision = settings.revision
            owners = (settings.polar, *(settings[name] for name in _OWNERS))
            if owners != self._owners:
                self._owners = owners
                self._conclude()
        return self._known

    @property
    def memory(self) -> Memory:
        return self._memory

    def recall(self, memory: Memory | None) -> None:
        """None forgets today's flight too."""
        if memory is None:
            self._begin_flight()
            self._said.clear()
        self._before = memory and _aged(memory)
        self._conclude()

    def cut(self) -> None:
        """Nothing may be differenced across this instant."""
        self._cutter.cut()

    def end_flight(self) -> None:
        if self._pieces:
            self._conclude()
            memory = self._memory
            self._begin_flight()
            self.recall(memory)

    def watch(self, sample: Sample, gliding: bool, wind: Point, amps: float) -> None:
        self._time = sample.time
        if piece := self._cutter.add(sample, gliding, wind, amps):
            self._take(piece)
            if self._pieces < QUICK_PIECES or self._pieces % EVERY == 0:
                self._conclude()
            if len(self._glides) >= MOST_PIECES:
                self.end_flight()

    def _begin_flight(self) -> None:
        self._pieces = 0
        self._glides = np.zeros((0, 4))
        self._tallies = {name: Tally(SHARES[name][0]) for name in FIGURES}

    def _take(self, piece: Piece) -> None:
        tallies = self._tallies
        self._pieces += 1
        self.pieces += 1
        if piece.doing is Doing.CLIMB:
            tallies["climb"].add(-piece.sink)
            tallies["amps"].add(piece.amps if piece.amps > 0 else math.nan)
            return
        tallies["idle_amps"].add(piece.amps)
        if piece.doing is Doing.GLIDE:
            self._glides = np.vstack([self._glides, (piece.fast_term, piece.slow_term, piece.sink, piece.airspeed)])
        else:
            tallies["turn"].add(piece.turn)

    def _conclude(self) -> None:
        settings = self._settings
        before = self._still_true()
        figures = before.figures if before else self._owners_figures()
        figures = {name: self._tallies[name].with_prior(figure) for name, figure in figures.items()}
        belief, glide_s = self._fit_polar(before)
        self._memory = Memory(settings.polar, glide_s, belief, figures)
        sink = belief.sink(settings["AIRSPEED_CRUISE"])
        self._known = KnownAircraft(belief.polar(settings.polar.k), sink, **figures)
        self._doubt_owners_polar(glide_s)

    def _fit_polar(self, before: Memory | None) -> tuple[Belief, float]:
        glides = self._glides
        beliefs = [before.belief] if before else []
        evidence = weigh(glides[:, :2], glides[:, 2], glides[:, 3])
        standing, belief = best_of(beliefs + first_beliefs(self._settings), evidence)
        glide_s = len(glides) * PIECE_S
        if before and standing and glide_s >= WRONG_POLAR_AFTER_S:
            self._say_once("It glides otherwise than we remember, so we are learning it afresh. Has its mass changed?")
        return belief, glide_s + (before.glide_s if before and not standing else 0.0)

    def _still_true(self) -> Memory | None:
        """What is remembered, allowing for what the owner has changed since."""
        before = self._before
        if before is None:
            return None
        old = before.owners_polar
        new = self._settings.polar
        if (old.cd0, old.b) != (new.cd0, new.b):
            self._say_once("Your polar has changed, so we are learning the aircraft afresh from it.")
            return None
        if old.k != new.k:
            self._say_once(f"SOAR_POLAR_K has changed from {old.k:g} to {new.k:g}. We allow for the new mass.")
            # The firmware's own K says nothing of what the mass was.
            ratio = 1.0 if old == FIRMWARE_POLAR else new.k / old.k
            climb = Figure(before.figures["climb"].value / ratio, GUESSED * abs(before.figures["climb"].value) + 0.1)
            belief = before.belief.reweighed(ratio).widened(REFITTED)
            return replace(before, belief=belief, figures={**before.figures, "climb": climb})
        if self._tallies["climb"].contradicts(before.figures["climb"]):
            self._say_once("The motor climbs otherwise than we remember. If the mass has changed, set SOAR_POLAR_K.")
            return replace(before, belief=before.belief.widened(REFITTED))
        return before

    def _owners_figures(self) -> dict[str, Figure]:
        amp_hours = self._settings["BATT_CAPACITY"] / 1000
        # Few owners lower TECS_CLMB_MAX to suit a glider, so we count on less.
        guesses = {"climb": self._settings["TECS_CLMB_MAX"] * 0.7, "amps": USUAL_DRAW * amp_hours}
        guesses["idle_amps"] = USUAL_IDLE * amp_hours
        figures = {name: Figure(value, max(GUESSED * value, 0.1)) for name, value in guesses.items()}
        return {"turn": KnownAircraft._field_defaults["turn"], **figures}

    def _doubt_owners_polar(self, glide_s: float) -> None:
        """We fly by what we learn, but the firmware and the published methods go by the owner's polar."""
        settings = self._settings
        polar = self._known.polar
        sink = self._known.sink
        owners = settings.polar.sink(settings["AIRSPEED_CRUISE"])
        scale = sink.value / owners
        unsure = glide_s < WRONG_POLAR_AFTER_S or abs(sink.value - owners) < 3 * sink.doubt
        if "polar" in self._said or unsure or 1 / WRONG_POLAR < scale < WRONG_POLAR:
            return
        self._said.add("polar")
        text = f"Sink is {scale:.0%} of what the polar says. We allow for that, but the firmware does not."
        if is_default(settings):
            cure = brief = "Run ardusoar tune after landing"
        else:
            cure = f"Try SOAR_POLAR_CD0={polar.cd0:.3f} and SOAR_POLAR_B={polar.b:.3f}"
            brief = f"Try SOAR_POLAR_CD0={polar.cd0:.3f} and _B={polar.b:.3f}"
        self._notify(Event(self._time, Kind.WARNING, f"{text} {cure}.", {"sink_scale": scale}, brief))

    def _say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self._notify(Event(self._time, Kind.INFO, text))


def _aged(memory: Memory) -> Memory:
    figures = {
        name: Figure(value, math.hypot(doubt, SHARES[name][1] * value))
        for name, (value, doubt) in memory.figures.items()
    }
    return replace(memory, belief=memory.belief.widened(AGEING), figures=figures)
