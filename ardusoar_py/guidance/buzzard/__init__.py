"""Buzzard, our own strategy: map the air, price every choice in metres of height, and take the best."""

import cmath
import math
from typing import ClassVar

import numpy as np

from ardusoar_py.estimation.air_map import AirMap, Picture
from ardusoar_py.estimation.updraft import UpdraftMeter
from ardusoar_py.guidance.buzzard.choices import Aim, Choices, Circle, Glide, Stance
from ardusoar_py.guidance.buzzard.hearsay import Hearsay
from ardusoar_py.guidance.buzzard.prices import SPREAD_S, Day, Prices
from ardusoar_py.guidance.buzzard.turns import Turn, Turns
from ardusoar_py.guidance.strategy import Situation, Strategy
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.geo import wrap
from ardusoar_py.model.orders import AIM, AIM_RADIUS, Cruise, Leave, Orbit, Search
from ardusoar_py.settings.layers import Settings

WIND_S = 15.0  # a turn, over which the autopilot's wind swings about
PEAKED = 0.6  # m/s over the widest circle; the map undersells a round core that peaks by more, as one radius hides that
PROOF = 30.0  # m won in one climb; until then, lift must stand clear of the chop
ANSWER_S = 1.0  # for the aircraft to begin to answer
LEVEL_S = 10.0  # with no gain of height, the launch is over even if the motor runs on
SLOWEST, PENETRATION = 1.04, 1.5  # the least glide speed, over the least safe one and over a headwind

_LEAST_POINTS = 4


class Buzzard(Strategy):
    sets_cruise_speed: ClassVar[bool] = True

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._meter, self._map, self._hearsay = UpdraftMeter(), AirMap(), Hearsay()
        self._day, self._turns = Day(settings), Turns(settings)
        self._wind, self._wind_s = 0j, 0.0
        self._lift_at = -math.inf  # when we last met lift worth circling
        self._launching, self._highest, self._highest_at = True, -math.inf, 0.0
        self._due = False  # the map has changed since the last choice
        self._wish: Turn | Cruise | Search = Cruise()
        self._picture: Picture | None = None
        self._began: float | None = None  # the circle that we are in
        self._began_alt, self._proved = 0.0, False
        self._centre, self._drift, self._chosen_at, self._clockwise = 0j, 0j, 0.0, True

    def lift_map(self) -> Picture | None:
        return self._picture

    def observe(self, now: Situation) -> None:
        span, circling = now.lift.span, self._began is not None
        self._turns.learn(now)
        if self._launching:
            self._follow_launch(now)
        self._wind_s = min(WIND_S, self._wind_s + span)
        self._wind += (complex(*now.wind.vector) - self._wind) * min(1.0, span / self._wind_s)
        self._hearsay.note(now.sample.time, span, not isinstance(self._wish, Cruise), circling and now.sample.climb > 0)
        if reading := self._meter.update(now.sample, now.lift, now.sink_scale):
            self._due |= self._map.add(reading)
            if now.gliding_s and not circling:
                self._day.note(reading.lift, reading.span * reading.trust)

    def cruise(self, now: Situation) -> Orbit | Cruise | Search:
        self._choose(now)
        return self._orbit(now, self._wish) if isinstance(self._wish, Turn) else self._wish

    def begin(self, now: Situation, orbit: Orbit) -> None:
        self._began, self._began_alt, self._clockwise = now.sample.time, now.sample.alt, orbit.clockwise

    def circle(self, now: Situation) -> Orbit | Leave | Search:
        wish = self.cruise(now)
        return Leave("better air ahead", line_up=False) if isinstance(wish, Cruise) else wish

    def end(self, reason: str) -> None:
        self._began = self.thermal = None
        if isinstance(self._wish, Turn):
            self._wish = Cruise()

    def hint(self, thermal: Thermal, alt: float) -> None:
        self._hearsay.hear(thermal)

    def _follow_launch(self, now: Situation) -> None:
        """The first motor run goes on to the cutoff: the pilot expects it, and we know nothing of the day yet."""
        sample, low = now.sample, now.sample.alt < now.room.floor
        if low or sample.alt > self._highest + 1:
            self._highest, self._highest_at = sample.alt, sample.time
        self._launching = low or not (now.gliding_s or sample.time > self._highest_at + LEVEL_S)

    def _choose(self, now: Situation) -> None:
        if not self._due or len(self._map) < _LEAST_POINTS:
            return
        sample, settings, wish, circling = now.sample, self.settings, self._wish, self._began is not None
        if circling:
            here = self._centre_at(sample.time)
        else:
            here = complex(*sample.position) + cmath.rect(ANSWER_S * sample.true_airspeed, sample.heading)
        self._map.learn(self._wind, circling)
        self._due, self._drift, self._chosen_at = False, self._wind * self._map.carried, sample.time

        told = self._hearsay.at(sample.time, sample.alt)
        picture, prices = self._map.picture(sample.time, self._drift, told), self._day.prices(now)
        self._picture, turns = picture, self._turns.flyable(now, abs(self._wind - self._drift))
        usual = wish if circling and isinstance(wish, Turn) else turns[len(turns) // 2]
        on_line = isinstance(wish, Cruise)
        stance = Stance(here, self._wind, self._drift, usual.flown, usual.sink, circling, on_line)
        choices = Choices(now, picture, prices, stance, [complex(*one.centre_at(sample.time)) for one in told])
        # The limits bound that circle too, so in a field a near one lets us search closer to the edge.
        aim = Aim(2 * turns[2].flown + AIM_RADIUS, turns[2].flown) if now.room.holding else Aim(AIM, AIM_RADIUS)
        circle, glide = choices.best_circle(), choices.best_glide(self._may_search(now, bool(told)), aim)
        self._proved |= circling and sample.alt > self._began_alt + PROOF
        lifting = circle.lift > prices.weakest + (0.0 if self._proved or circling else self._day.chop)
        self._lift_at = sample.time if lifting else self._lift_at

        untried = self._began is not None and sample.time - self._began < settings["SOAR_MIN_THML_S"]
        if untried or (circle.worth > glide.worth and lifting and not self._launching):
            self._wish = self._turn_for(now, circle, picture, turns)
        else:
            ahead = float(picture.lift(here + glide.heading * usual.flown, usual.flown)[0])
            airspeed = self._speed_to_fly(now, prices, glide, prices.bar - ahead - choices.drift_worth)
            self._wish = Cruise(airspeed) if glide.on_line else self._search(now, glide, aim, airspeed)
            self.thermal = None

    def _may_search(self, now: Situation, told: bool) -> bool:
        """From a line, not until the day has shown lift. Never under power, since a search stops the motor."""
        worth_it = told or now.room.holding or now.sample.time - self._lift_at < SPREAD_S
        low = max(0.0, now.sample.alt - now.room.floor) < self.settings["ASOAR_SEARCH_ALT"]
        return worth_it and low and now.gliding_s > 0 and now.room.waypoint is not None

    def _turn_for(self, now: Situation, circle: Circle, picture: Picture, turns: list[Turn]) -> Turn:
        sample, self._centre = now.sample, circle.centre
        if self._began is None:
            self._clockwise = wrap(cmath.phase(circle.centre - complex(*sample.position)) - sample.track) >= 0
        radii = np.array([turn.flown for turn in turns])
        core, *lifts = picture.lift(circle.centre, np.append(0.0, radii)).tolist()
        # For the displays and the fleet: the bell that falls off as the map does.
        width = min(self._map.texture.width, radii[-1] / math.sqrt(max(1e-3, 1 - lifts[-1] / max(core, 0.1))))
        drift = (self._drift.real, self._drift.imag)
        self.thermal = Thermal(circle.centre.real, circle.centre.imag, core, float(width), sample.time, drift)
        tighter = self._map.smoothness * max(0.0, core - lifts[-1] - PEAKED)
        return turns[int(np.argmax(lifts - tighter * np.log(radii) - [turn.sink for turn in turns]))]

    def _centre_at(self, time: float) -> complex:
        return self._centre + self._drift * (time - self._chosen_at)

    def _orbit(self, now: Situation, turn: Turn) -> Orbit:
        centre = self._centre_at(now.sample.time)
        return self._turns.orbit(now, turn, centre, self._clockwise, self._drift, self._wind)

    def _search(self, now: Situation, glide: Glide, aim: Aim, airspeed: float) -> Search:
        track = cmath.phase(glide.heading * now.sample.true_airspeed + self._wind)
        place = complex(*now.sample.position) + cmath.rect(aim.distance, track)
        return Search(Orbit(place.real, place.imag, aim.radius, wrap(track - now.sample.track) > 0, airspeed))

    def _speed_to_fly(self, now: Situation, prices: Prices, glide: Glide, setting: float) -> float:
        """MacCready's: the speed at which a metre costs least, when each second costs `setting` and the sink."""
        settings, thin_air = self.settings, prices.speed / self.settings["AIRSPEED_CRUISE"]
        slowest, cruise = SLOWEST * now.slowest, settings["AIRSPEED_CRUISE"]
        slowest += 0.0 if now.room.holding else max(0.0, cruise - slowest) * settings["ASOAR_HURRY"] ** 2
        slowest = max(slowest, -PENETRATION * (self._wind / glide.heading).real / thin_air)
        fastest = max(slowest, min(0.8 * settings["AIRSPEED_MAX"], 1.6 * cruise))
        speeds, polar = np.linspace(slowest, fastest, 20).tolist(), settings.polar
        return float(min(speeds, key=lambda speed: (polar.sink(speed) * thin_air * now.sink_scale + setting) / speed))
