"""Buzzard, our own strategy: map the air, price every choice in metres of height, and take the best."""

import cmath
import math
from typing import ClassVar, NamedTuple

import numpy as np

from ardusoar_py.estimation.air_map import AirMap, Picture, Texture
from ardusoar_py.estimation.updraft import LITTLE_TRUST, Reading, UpdraftMeter
from ardusoar_py.guidance.buzzard.beat import Beat
from ardusoar_py.guidance.buzzard.choices import Choices, Circling, Glide, SearchAim, Stance
from ardusoar_py.guidance.buzzard.day import SPREAD_S, Ledger, Liveliness
from ardusoar_py.guidance.buzzard.hearsay import Hearsay
from ardusoar_py.guidance.buzzard.launch import Launch
from ardusoar_py.guidance.buzzard.prices import Prices, prices_for
from ardusoar_py.guidance.buzzard.prior import Prior, WholePicture
from ardusoar_py.guidance.buzzard.slope import Perch, best_perch
from ardusoar_py.guidance.buzzard.speed import speed_to_fly
from ardusoar_py.guidance.buzzard.tuning import Tuning
from ardusoar_py.guidance.buzzard.turns import Turn, Turns
from ardusoar_py.guidance.strategy import Situation, Strategy
from ardusoar_py.model.air import LiftMap, Thermal
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.geo import wrap
from ardusoar_py.model.orders import AIM, AIM_RADIUS, Cruise, Leave, Orbit, Search
from ardusoar_py.model.wind_triangle import seconds_to_cross
from ardusoar_py.settings.layers import Settings

WIND_S = 15.0  # The autopilot's wind swings about over a turn, which takes this long.
PROOF = 30.0  # Until one climb has won this many metres, lift must stand clear of the chop.
ANSWER_S = 1.0  # The aircraft takes this long to begin to answer.
LEAST_POINTS = 4  # The map needs this many.
CEILING = "ceiling"  # It is control's word too.
GROUND = "high ground"  # So is this.
FIRST_TURN_S = 8.0
MOVE_ON_S = 45.0  # We keep to the line for this long after a climb to the ceiling, or the map would lead us back.
PERCH_S = 6.0  # We look over the whole slope this often.
FAINT = 0.1  # A core is shown as no weaker than this many m/s.


class Outlook(NamedTuple):
    """All that one choice is made from."""

    choices: Choices
    picture: Picture
    prior: Prior | None
    standing: float  # This much of the lift here stands still.
    told: bool  # Another aircraft has told us of lift.
    perch: Perch | None
    prices: Prices
    stance: Stance
    turns: list[Turn]
    aim: SearchAim


class Buzzard(Strategy, Tuning):
    sets_cruise_speed: ClassVar[bool] = True

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._meter = UpdraftMeter()
        self._map = AirMap(Texture(self.width, self.ageing, self.roughness), self.carried)
        self._hearsay = Hearsay()
        self._liveliness = Liveliness()
        self._ledger = Ledger()
        self._launch = Launch()
        self._turns = Turns(settings, self)
        self._wind = 0j
        self._wind_s = 0.0
        self._lift_at = -math.inf  # We last met lift worth circling at this time.
        self._topped_at = -math.inf
        self._due = False  # The map has changed since the last choice.
        self._chosen_at = 0.0
        self._wish: Turn | Cruise | Search = Cruise()
        self._picture: LiftMap | None = None
        self._beat = Beat(settings)
        self._perch: Perch | None = None
        self._perched_at = -math.inf
        self._began: float | None = None  # The circle that we are in began at this time.
        self._began_alt = 0.0
        self._proved = False
        self._centre = self._drift = 0j
        self._clockwise = True

    def lift_map(self) -> LiftMap | None:
        return self._picture

    def observe(self, now: Situation) -> None:
        span = now.lift.span
        circling = self._began is not None
        self._turns.learn(now)
        self._launch.follow(now)
        self._wind_s = min(WIND_S, self._wind_s + span)
        self._wind += (complex(*now.wind.vector) - self._wind) * min(1.0, span / self._wind_s)
        self._hearsay.note(now.sample.time, span, not isinstance(self._wish, Cruise), circling and now.sample.climb > 0)
        if reading := self._meter.update(now.sample, now.lift, now.sink):
            if standing := now.standing_here * self.slope:
                reading = reading._replace(lift=reading.lift - standing * min(1.0, reading.trust / LITTLE_TRUST))
            self._due |= self._map.add(reading)
            self._keep_accounts(now, reading)
            if now.gliding_s and not circling:
                self._liveliness.note(reading)

    def cruise(self, now: Situation) -> Orbit | Cruise | Search:
        if self._due and len(self._map) >= LEAST_POINTS:
            self._due = False
            self._choose(now)
        if self._beating:
            return self._beat.search(now)
        if not isinstance(self._wish, Turn):
            return self._wish
        centre = self._centre_at(now.sample.time)
        return self._turns.orbit(now, self._wish, centre, self._clockwise, self._drift, self._wind)

    def begin(self, now: Situation, orbit: Orbit) -> None:
        self._began = now.sample.time
        self._began_alt = now.sample.alt
        self._clockwise = orbit.clockwise

    def circle(self, now: Situation) -> Orbit | Leave | Search:
        wish = self.cruise(now)
        if isinstance(wish, Cruise):
            return Leave(CEILING if self._topped_at == self._chosen_at else "better air ahead", line_up=False)
        return wish

    def end(self, reason: str) -> None:
        self._began = self.thermal = None
        if reason == CEILING:
            self._topped_at = self._chosen_at
        if isinstance(self._wish, Turn):
            self._wish = Cruise()

    def hint(self, thermal: Thermal, alt: float) -> None:
        self._hearsay.hear(thermal)

    def _prior(self, now: Situation) -> Prior | None:
        return Prior(now.standing, self.slope) if now.standing and self.slope else None

    def _find_perch(self, now: Situation, prior: Prior | None, prices: Prices) -> Perch | None:
        if prior is None or not self._may_search(now, True):
            self._perch = None
        elif not 0 <= now.sample.time - self._perched_at < PERCH_S:
            self._perched_at = now.sample.time
            self._perch = best_perch(now, prior, prices, self._wind, self.stay, self._perch)
        return self._perch

    def _keep_accounts(self, now: Situation, reading: Reading) -> None:
        sample = now.sample
        room = now.room
        if room.waypoint is None or room.holding or not self._launch.over:
            return
        speed = self.settings["AIRSPEED_CRUISE"] * true_airspeed_ratio(sample.amsl)
        gap = complex(*room.waypoint) - complex(*sample.position)
        later = gap - complex(sample.v_north, sample.v_east)
        pace = seconds_to_cross(gap, self._wind, speed) - seconds_to_cross(later, self._wind, speed)
        self._ledger.note(reading.span, reading.motor + self.idle, pace)

    def _choose(self, now: Situation) -> None:
        outlook = self._look_round(now)
        choices = outlook.choices
        if self._began is not None and choices.topped:
            self._topped_at = now.sample.time
        circle = choices.best_circle()
        glide, perch = self._best_glide(now, outlook)
        # A slope's own lift is for beats, so there a circle needs a thermal besides.
        lifting = self._is_lift(now, outlook.prices, circle.lift + (0.0 if perch else outlook.standing))
        if not self._beating:
            self._beat.end()
        if self._will_circle(now, outlook, circle, lifting and circle.worth > glide.worth):
            self._wish = self._turn_for(now, outlook, circle)
            return
        self.thermal = None
        if outlook.prior and perch and self._beat.choose(now, outlook.prior, outlook.prices, self._wind, perch):
            self._wish = self._beat.search(now)
            return
        airspeed = self._glide_speed(now, outlook, glide)
        self._wish = Cruise(airspeed) if glide.on_line else self._search(now, glide, outlook.aim, airspeed)

    @property
    def _beating(self) -> bool:
        return isinstance(self._wish, Search) and self._wish.beat

    def _look_round(self, now: Situation) -> Outlook:
        sample = now.sample
        wish = self._wish
        circling = self._began is not None
        if circling:
            here = self._centre_at(sample.time)
        else:
            answered = (ANSWER_S + now.delay_s) * sample.true_airspeed
            here = complex(*sample.position) + cmath.rect(answered, sample.heading)
        self._map.learn(self._wind, circling, self.carried * (1 - self.rooted * self._liveliness.deadness))
        self._drift = self._wind * self._map.carried
        self._chosen_at = sample.time

        told = self._hearsay.at(sample.time, sample.alt)
        picture = self._map.picture(sample.time, self._drift, told)
        prior = self._prior(now)
        self._picture = WholePicture(picture, prior, sample.alt) if prior else picture
        prices = prices_for(now, self.settings, self, self._liveliness, self._ledger)
        turns = self._turns.flyable(now, abs(self._wind - self._drift))
        usual = wish if circling and isinstance(wish, Turn) else turns[len(turns) // 2]
        stance = Stance(here, self._wind, self._drift, usual.flown, usual.sink, circling, isinstance(wish, Cruise))
        perch = self._find_perch(now, prior, prices)
        if perch and now.room.holding:
            prices = prices.beside_slope(perch.lift)
            stance = stance._replace(perch=perch.place)
        reported = [complex(*one.centre_at(sample.time)) for one in told]
        # The limits bound that circle too, so in a field a near one lets us search closer to the edge.
        near = turns[2].flown
        return Outlook(
            choices=Choices(now, self, picture, prices, stance, reported, prior),
            picture=picture,
            prior=prior,
            standing=now.standing_here * self.slope,
            told=bool(told),
            perch=perch,
            prices=prices,
            stance=stance,
            turns=turns,
            aim=SearchAim(2 * near + AIM_RADIUS, near) if now.room.holding else SearchAim(AIM, AIM_RADIUS),
        )

    def _best_glide(self, now: Situation, outlook: Outlook) -> tuple[Glide, Perch | None]:
        """With it comes a place on the slope, if that is the better way to glide."""
        may_search = self._may_search(now, outlook.told or abs(outlook.standing) > FAINT)
        glide = outlook.choices.best_glide(may_search, outlook.aim)
        perch = outlook.perch
        if perch and now.room.holding:
            return glide._replace(worth=0.0), perch  # The bar already stands for the slope.
        if perch and perch.worth - (0.0 if self._beating else self.entry * outlook.prices.sink) > glide.worth:
            return glide._replace(worth=perch.worth), perch
        return glide, None

    def _is_lift(self, now: Situation, prices: Prices, lift: float) -> bool:
        """Whether it is strong enough to circle in. If so, the day has shown lift."""
        circling = self._began is not None
        self._proved |= circling and now.sample.alt > self._began_alt + PROOF
        is_lift = lift > prices.weakest + (0.0 if self._proved or circling else self._liveliness.chop)
        if is_lift:
            self._lift_at = now.sample.time
        return is_lift

    def _will_circle(self, now: Situation, outlook: Outlook, circle: Circling, pays: bool) -> bool:
        if outlook.choices.topped:
            return False
        pays = pays and self._launch.over
        if self._began is not None:
            return pays or now.sample.time - self._began < self.settings["SOAR_MIN_THML_S"]
        return pays and (not outlook.prior or self._has_room_to_turn(now, circle, outlook.stance.radius))

    def _glide_speed(self, now: Situation, outlook: Outlook, glide: Glide) -> float:
        prices = outlook.prices
        ahead = float(outlook.picture.lift(outlook.stance.here, 0.0)[0]) + outlook.standing
        setting = prices.bar - outlook.choices.drift_worth - self.dolphin * ahead
        least_sink = max(ahead, now.updraft) - max(0.0, prices.headroom) / self.easing
        return speed_to_fly(now, self.settings, prices, -(self._wind / glide.heading).real, setting, least_sink)

    def _has_room_to_turn(self, now: Situation, circle: Circling, radius: float) -> bool:
        """Half of each circle is flown towards the hill, and it drifts that way too."""
        centre = circle.centre + self._drift * FIRST_TURN_S
        return now.room.objection(Orbit(centre.real, centre.imag, radius + abs(centre - circle.centre))) != GROUND

    def _may_search(self, now: Situation, told: bool) -> bool:
        """From a line, not until the day has shown lift. Never under power, since a search stops the motor."""
        room = now.room
        has_route = self.settings["ASOAR_HURRY"] > 0 and not room.holding
        if has_route and now.sample.time - self._topped_at < MOVE_ON_S:
            return False
        worth_it = told or room.holding or now.sample.time - self._lift_at < SPREAD_S
        low = max(0.0, now.sample.alt - room.floor) < self.settings["ASOAR_SEARCH_ALT"]
        return worth_it and low and now.gliding_s > 0 and room.waypoint is not None and not room.keeps_line

    def _turn_for(self, now: Situation, outlook: Outlook, circle: Circling) -> Turn:
        sample = now.sample
        turns = outlook.turns
        self._centre = circle.centre
        if self._began is None:
            self._clockwise = wrap(cmath.phase(circle.centre - complex(*sample.position)) - sample.track) >= 0
        radii = np.array([turn.flown for turn in turns])
        core, *lifts = (outlook.picture.lift(circle.centre, np.append(0.0, radii)) + outlook.standing).tolist()
        # The displays and the fleet get the bell that falls off as the map does.
        fall = 1 - lifts[-1] / max(core, FAINT)
        width = min(self._map.texture.width, radii[-1] / math.sqrt(fall) if fall > 0 else math.inf)
        drift = (self._drift.real, self._drift.imag)
        self.thermal = Thermal(circle.centre.real, circle.centre.imag, core, float(width), sample.time, drift)
        return turns[int(np.argmax(np.subtract(lifts, [turn.sink for turn in turns])))]

    def _centre_at(self, time: float) -> complex:
        return self._centre + self._drift * (time - self._chosen_at)

    def _search(self, now: Situation, glide: Glide, aim: SearchAim, airspeed: float) -> Search:
        track = cmath.phase(glide.heading * now.sample.true_airspeed + self._wind)
        place = complex(*now.sample.position) + cmath.rect(aim.distance, track)
        return Search(Orbit(place.real, place.imag, aim.radius, wrap(track - now.sample.track) > 0, airspeed))
