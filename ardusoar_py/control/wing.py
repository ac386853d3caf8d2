"""Keeping the wing flying: how slowly we may go today, when a turn may begin, and whether it has stalled."""

import math
from collections import deque

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.pitot_scale import PitotScale
from ardusoar_py.model.events import Event, Kind, Notify
from ardusoar_py.model.polar import stall_speed
from ardusoar_py.model.report import NEVER
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

MARGIN = 1.2  # ArduPilot's manual puts AIRSPEED_MIN this far above the stall.
# A gust is no stronger for a fast wing. Where its margin is over this many m/s, the rest of it counts against gusts.
AMPLE = 1.6
GUSTS = 2.0  # Gusts take the airspeed this many of their spreads down.
DOUBTS = 1.5  # With no sensor, we add this many times the doubt in the airspeed.
SMOOTH_S = 2.0
PITOT_NOISE = 0.12  # This is in m/s.
ASKED_FOR = 1.0  # A change of more than this many m/s was asked for, and is no gust.
STRAIGHT = math.radians(15)  # In a steeper turn the airspeed swings even in smooth air.
DIPS = 1.5  # A dip into the margin adds this many times its depth to our speed.
DIP_S = 120.0  # It fades over this time.
BLIP_S = 0.5  # A dip is smoothed over this time, or the pitot's own noise would pass for one.
# Strong thermals come with strong gusts, which may arrive before any has been measured.
ROUGH_LIFT = 1.8  # Lift of more m/s than this adds to our speed.
ROUGH = 0.55  # It adds this share of the excess.
ROUGH_S = 60.0  # That fades over this time.
MOST_ROUGH = 1.5  # It adds no more m/s than this.
# It adds nothing in air that has proved smooth, such as a sea wind on a slope. These are spreads of the airspeed.
SMOOTH_AIR = 0.135
STIRRED_AIR = 0.16
PROVED_S = 20.0  # It takes this much straight glide to show that the air is smooth.
AT_THE_CUT = 1.3  # To lose its motor safely, the wing must fly this many times as fast as the stall.
OWN_BANK = math.radians(30)  # The firmware's own soaring circles at this bank, and at AIRSPEED_CRUISE.
AFTER_A_STALL = 0.1  # Each stall raises the slowest speed by this share.
MOST_STALLS = 3  # Any more stalls raise it no further.
NOSE_HIGH = math.radians(7)  # Under power and above this, the aircraft would zoom and slow if we cut the motor.
NOSE_DOWN_S = 1.5  # The nose takes this long to come down, after the autopilot has ended such a climb itself.
AFTER_A_CLIMB = 0.15  # The airspeed then sags by about this share, so we ask for that much more.
SAG_S = 6.0
SLOW = 0.97  # This is just under AIRSPEED_MIN, since a pilot may be gliding at exactly that.
BELOW_STALL_S = 0.7  # A gust passes sooner.
LATELY_S = 1.5
NOSE_DROP = math.radians(20)  # The nose falls this far within that time.
WING_DROP = math.radians(10)  # This is measured past ROLL_LIMIT_DEG.
GUST_BANK = math.radians(45)  # A gust can tip a light glider this far, whatever that limit.
RECOVERY_S = 3.0


class Wing:
    def __init__(self, settings: Settings, notify: Notify) -> None:
        self._settings = settings
        self._notify = notify
        self._airspeed = LowPass(SMOOTH_S)
        self._gusts = LowPass(60.0)  # This follows their variance.
        self._glided_s = 0.0
        self._pitot = PitotScale()
        self._shortfall = LowPass(BLIP_S)  # The airspeed is short of its margin by this many m/s.
        self._dip = 0.0  # This is in m/s. It shows slow gusts, which the variance misses.
        self._strongest = 0.0  # This is the lift that has lately been met.
        self._lately: deque[Sample] = deque()
        self._doubt = 0.0  # An estimated airspeed may be too high by this many m/s.
        self._time = 0.0
        self._flying_at = self._nose_high_at = self._stalled_at = NEVER
        self.stalls = 0  # This counts those of this flight.
        self.airspeed_unsure = False  # It is estimated, from a wind that we cannot tell.

    @property
    def stall(self) -> float:
        """In level flight."""
        return self._settings["AIRSPEED_STALL"] or self._settings["AIRSPEED_MIN"] / MARGIN

    @property
    def slowest(self) -> float:
        """The least airspeed that we ask for in level flight. A bank raises it."""
        spread = math.sqrt(self._gusts.value)
        in_calm = MARGIN * self.stall * self._pitot.reads_high
        spare = max(0.0, (MARGIN - 1) * self.stall - AMPLE)
        gusty = in_calm - spare + GUSTS * max(0.0, spread - PITOT_NOISE)
        # Speed costs height, so dips call for no more margin than the firmware itself keeps.
        firmwares = self._settings["AIRSPEED_CRUISE"] * math.sqrt(math.cos(OWN_BANK))
        after_a_dip = min(gusty + DIPS * self._dip, firmwares)
        in_doubt = MARGIN * self.stall + self._doubt
        slowest = max(self._settings["AIRSPEED_MIN"], in_calm, gusty + self._for_strong_lift, after_a_dip, in_doubt)
        slowest *= 1 + AFTER_A_STALL * min(self.stalls, MOST_STALLS)
        if self._time - self._nose_high_at < SAG_S:
            slowest *= 1 + AFTER_A_CLIMB
        return min(slowest, self._settings["AIRSPEED_MAX"])

    @property
    def _for_strong_lift(self) -> float:
        rough = min(ROUGH * max(0.0, self._strongest - ROUGH_LIFT), MOST_ROUGH)
        if self._glided_s <= PROVED_S:
            return rough
        # The filter starts from nothing, which would make any air seem smooth at first.
        spread = math.sqrt(self._gusts.value / -math.expm1(-self._glided_s / self._gusts.time_constant))
        return rough * min(max((spread - SMOOTH_AIR) / (STIRRED_AIR - SMOOTH_AIR), 0.0), 1.0)

    @property
    def nose_high(self) -> bool:
        """Whether it is climbing under power, or has only just stopped."""
        return self._time - self._nose_high_at < NOSE_DOWN_S

    @property
    def slow(self) -> bool:
        """Whether the airspeed is under AIRSPEED_MIN, or is falling so that it will be in a second."""
        airspeed = self._lately[-1].airspeed if self._lately else self._airspeed.value
        falling = max(0.0, self._airspeed.value - airspeed) / SMOOTH_S
        return airspeed - falling < SLOW * self._settings["AIRSPEED_MIN"]

    @property
    def needs_motor(self) -> bool:
        """Whether the sag in speed that follows a motor run could stall it."""
        return self.slow or self._airspeed.value < AT_THE_CUT * self.stall

    @property
    def stalled(self) -> bool:
        """It counts as stalled until it has flown again for a few seconds."""
        return self._time - self._stalled_at < RECOVERY_S

    def watch(self, sample: Sample, soaring: bool) -> None:
        """Only while `soaring` is a stall our affair. A pilot may stall on purpose, and every landing does."""
        span = sample.time - self._time
        self._time = sample.time
        self._doubt = max(0.0, sample.airspeed_error + DOUBTS * sample.airspeed_doubt)
        if span <= 0:
            self._nose_high_at = self._stalled_at = NEVER
        # After a gap, the motor run that we last saw may have ended only this instant.
        unseen = self._lately[-1] if self._lately and LATELY_S <= span < SAG_S else sample
        if any(seen.motor_on and seen.pitch > NOSE_HIGH for seen in (sample, unseen)):
            self._nose_high_at = sample.time
        if not 0 < span < LATELY_S:
            self._lately.clear()
            self._airspeed.value = sample.airspeed
            self._flying_at = sample.time
            return
        if soaring and not (sample.airspeed_doubt or sample.motor_on):  # A propeller may blow on the pitot.
            self._pitot.update(sample)
        self._lately.append(sample)
        while sample.time - self._lately[0].time > LATELY_S:
            self._lately.popleft()
        gust = sample.airspeed - self._airspeed.update(sample.airspeed, span)
        if not sample.motor_on and abs(gust) < ASKED_FOR and abs(sample.roll) < STRAIGHT:
            self._gusts.update(gust * gust, span)
            self._glided_s += span
        self._dip *= math.exp(-span / DIP_S)
        shortfall = self._shortfall.update((MARGIN - max(self._margin(sample), 1.0)) * self.stall, span)
        if soaring and sample.time - self._nose_high_at > SAG_S:
            self._dip = max(self._dip, shortfall - PITOT_NOISE)
        # A motor run misleads the autopilot's wind most, and the nose drops at its end. That would pass for a stall.
        if sample.airspeed_doubt and sample.time - self._nose_high_at < SAG_S:
            soaring = False
        if not soaring or self._margin(sample) > 1:
            self._flying_at = sample.time
        if soaring and (sample.time - self._flying_at > BELOW_STALL_S or self._has_dropped(sample)):
            self._note_stall(sample)

    def feel(self, updraft: float, span: float) -> None:
        self._strongest = max(updraft, self._strongest * math.exp(-span / ROUGH_S))

    def _margin(self, sample: Sample) -> float:
        """The airspeed, over the stall at this bank."""
        return (sample.airspeed - sample.airspeed_error) / stall_speed(
            self.stall, min(abs(sample.roll), math.radians(70))
        )

    def _has_dropped(self, sample: Sample) -> bool:
        """A nose or a wing that falls when slow shows a stall, even one that comes sooner than the parameters say."""
        nose_fell = (
            max(past.pitch for past in self._lately) - sample.pitch > NOSE_DROP and sample.pitch < -NOSE_DROP / 2
        )
        wing_fell = abs(sample.roll) > max(math.radians(self._settings["ROLL_LIMIT_DEG"]), GUST_BANK) + WING_DROP
        return (nose_fell or wing_fell) and min(map(self._margin, self._lately)) < MARGIN

    def _note_stall(self, sample: Sample) -> None:
        is_new = not self.stalled
        self._stalled_at = sample.time
        if is_new:
            self.stalls += 1
            airspeed = min(past.airspeed for past in self._lately)
            text = (
                f"Stall at {airspeed:.1f} m/s. For the rest of this flight we keep above {self.slowest:.1f} m/s. "
                "Check AIRSPEED_MIN and the pitot."
            )
            brief = f"Stall! Now keeping above {self.slowest:.1f} m/s"
            self._notify(Event(sample.time, Kind.WARNING, text, {"stall": airspeed}, brief))
