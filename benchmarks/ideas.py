"""What each of Buzzard's ideas is worth: the same seeds flown with it switched off, in a scene that calls on it.

python benchmarks/ideas.py [--seeds N] [--scene SCENE] [IDEA ...]
"""

import argparse
import os
import random
from contextlib import ExitStack
from dataclasses import replace
from unittest.mock import patch

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from ardusoar_py.bench.pool import Pool
from ardusoar_py.bench.soar import embedded, summary
from ardusoar_py.bench.soar.trial import Trial
from ardusoar_py.guidance.buzzard import Buzzard
from ardusoar_py.model.geo import bearing, offset
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft, gedeon
from ardusoar_py.sim.plan import circuit

BUZZARD, ESTIMATION = "ardusoar_py.guidance.buzzard", "ardusoar_py.estimation"


class Narrow(Trial):
    """A strong core of 30 to 45 m, met near its middle, in 3.5 m/s of smooth wind."""

    @property
    def weather(self):
        return Weather(offset((0, 0), bearing((0, 0), super().weather.wind), 3.5), turbulence=0.1)

    def thermal(self, weather):
        return super().thermal(weather, strengths=(3.5, 4.5), radii=(30, 45), miss=0.5)


class Weak(Trial):
    """Lift that little more than holds the aircraft up, met low in the height band."""

    def thermal(self, weather):
        return super().thermal(weather, strengths=(1.3, 1.8), radii=(70, 130), miss=0.5)


class UnderPower(Trial):
    """The thermal is met in the motor's climb from the floor."""

    start_alt = 25.0

    def thermal(self, weather):
        return replace(super().thermal(weather), base=230.0)


class Local(Trial):
    """After the thermal, the mission goes round a small triangle beside it, under a low ceiling."""

    mission = circuit(((500, 0), *((500, 400), (250, 400), (500, 250)) * 9), 250)


class Beside(Trial):
    """Low down, the leg passes through a thermal's ring of sink and misses its lift. There is no wind."""

    start_alt, north, misses, before = 200.0, 400.0, (0.9, 1.5), ()

    @property
    def sky(self):
        draw = random.Random(f"beside {self.seed}")
        radius = draw.uniform(50, 120)
        east = draw.choice((-1, 1)) * draw.uniform(*self.misses) * radius
        thermal = Updraft(self.north, east, draw.uniform(2.5, 4.5), radius, gedeon)
        return Sky(Weather(turbulence=self.weather.turbulence), self.seed, [*self.before, thermal])


class Second(Beside):
    """The same or a graze, high up, after a climb to the ceiling."""

    start_alt, north, misses, before = 330.0, 1300.0, (0.6, 1.3), (Updraft(200, 0, 3.5, 80),)


LOW_CEILING = {"SOAR_ALT_MIN": 50, "SOAR_ALT_CUTOFF": 150, "SOAR_ALT_MAX": 220}
HIGH = {"SOAR_ALT_CUTOFF": 600}
SCENES = {  # how to make one from a seed, and its score
    "encounter": (lambda seed: Trial("encounter", "buzzard", seed, 4), "gain m"),
    "narrow": (lambda seed: Narrow("encounter", "buzzard", seed, 3), "gain m"),
    "weak": (lambda seed: Weak("encounter", "buzzard", seed, 4), "gain m"),
    "under-power": (lambda seed: UnderPower("encounter", "buzzard", seed, 3, parameters=HIGH, meet_s=60), "motor s/h"),
    "local": (lambda seed: Local("encounter", "buzzard", seed, 8, parameters=LOW_CEILING), "motor s/h"),
    "beside": (lambda seed: Beside("encounter", "buzzard", seed, 2.5), "gain m"),
    "second": (lambda seed: Second("encounter", "buzzard", seed, 5.5, parameters={"SOAR_ALT_MAX": 450}), "gain m"),
    "no-lift": (lambda seed: Trial("no-lift", "buzzard", seed, 10), "circling %"),
    "wrong-polar": (lambda seed: Trial("no-lift", "buzzard", seed, 10, polar_error=0.3), "circling %"),
    "radian-glide": (lambda seed: Trial("no-lift", "buzzard", seed, 4, "radian"), "gain m"),
    "day": (lambda seed: Trial("day", "buzzard", seed, 60), "motor s/h"),
}


def _look_only_when_gliding(self, now, margin=0.0, look=Buzzard._look):
    return look(self, now, margin) if now.gliding_s else None


def _airspeed_vario(self, before, after, lift):
    return lift.energy_rate


def _all_drift(random, count):
    return np.ones(count), np.zeros(count)


def _nothing(*_):
    return None


IDEAS = {  # its scene, and how to switch it off
    "history": ("encounter", {f"{BUZZARD}.HISTORY": 4, f"{BUZZARD}.LEAST_HISTORY": 4}),
    "drift": ("encounter", {f"{ESTIMATION}.thermal.cloud._motions": _all_drift}),
    "vario": ("encounter", {f"{ESTIMATION}.updraft.UpdraftMeter._energy_rate": _airspeed_vario}),
    "lead": ("narrow", {f"{BUZZARD}.turns.Turns.lag": 0.0, f"{BUZZARD}.centring.UPWIND_S": 0.0}),
    "swing": ("narrow", {f"{BUZZARD}.centring.SWING_S": 0.0}),
    "radius": ("narrow", {f"{BUZZARD}.turns.WIDTHS": (1.65,) * 3}),
    "thresholds": ("weak", {f"{BUZZARD}.thresholds.RELAX": 0.0, f"{BUZZARD}.thresholds.DAY_SHARE": 0.0}),
    "motor": ("under-power", {f"{BUZZARD}.Buzzard._look": _look_only_when_gliding}),
    "memory": ("local", {f"{BUZZARD}.memory.Memory.best": _nothing}),
    "search": ("beside", {f"{BUZZARD}.search.Searcher.aim": _nothing}),
    "hope": ("second", {f"{BUZZARD}.thresholds.Thresholds.hope": 0.0}),
    "doubt": ("no-lift", {f"{BUZZARD}.thresholds.Thresholds.hope": 1.0}),
    "turbulence": ("no-lift", {f"{ESTIMATION}.updraft.UpdraftMeter._feel_turbulence": _nothing}),
    "polar": ("wrong-polar", {f"{ESTIMATION}.sink_check.SinkCheck.update": _nothing}),
    "speed": ("radian-glide", {f"{BUZZARD}.thresholds.Thresholds.speed_to_fly": _nothing}),
}


def fly(job):
    without, scene, seed = job
    make, score = SCENES[scene]
    with ExitStack() as stack:
        for target, value in IDEAS[without][1].items() if without else ():
            stack.enter_context(patch(target, value))
        return embedded.fly(make(seed))[score]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ideas", nargs="*", help=", ".join(IDEAS))
    parser.add_argument("--scene", choices=SCENES, help="default: each idea's own")
    parser.add_argument("--seeds", type=int, default=40)
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    if unknown := set(arguments.ideas) - set(IDEAS):
        parser.error(f"no such idea: {', '.join(unknown)}")
    scenes = {idea: arguments.scene or IDEAS[idea][0] for idea in arguments.ideas or IDEAS}
    runs = [*scenes.items(), *((None, scene) for scene in set(scenes.values()))]
    jobs = [(*run, seed) for run in runs for seed in range(1000, 1000 + arguments.seeds)]
    scores = dict(zip(runs, np.reshape(Pool(arguments.jobs).map("Flying", fly, jobs), (len(runs), -1)), strict=True))
    for idea, scene in scenes.items():
        change, half = summary.interval(scores[idea, scene] - scores[None, scene])
        with_it = f"{scores[None, scene].mean():.1f} {SCENES[scene][1]}"
        print(f"{idea:10} {scene:12} with it {with_it:16} without it {change:+.1f} +/- {half:.1f}")


if __name__ == "__main__":
    main()
