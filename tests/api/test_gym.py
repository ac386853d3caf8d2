"""The Gymnasium environment, and a policy flown as a strategy."""

import runpy

import numpy as np
import pytest
from service.harness import REPOSITORY

from ardusoar_py import Policy, UserError
from ardusoar_py.bench.hops.hop import fly_all
from ardusoar_py.bench.soar import embedded
from ardusoar_py.bench.soar.trial import Trial

gymnasium = pytest.importorskip("gymnasium", reason="the environment needs the gym extra")

NAME = "ardusoar_py.gym:ArduSoar-v0"


def circles_in_lift(observation):
    return np.array([observation[0] - 0.2 + 0.3 * observation[9], 0.0, 0.4], np.float32)


class CirclesInLift(Policy):
    def act(self, observation):
        return circles_in_lift(observation)


def episode(environment, choose, seed):
    observation, _ = environment.reset(seed=seed)
    while True:
        observation, reward, landed, out_of_time, info = environment.step(choose(observation))
        yield observation, reward, info
        if landed or out_of_time:
            return


def test_it_passes_gymnasiums_own_check():
    from gymnasium.utils.env_checker import check_env

    environment = gymnasium.make(NAME, minutes=1).unwrapped
    check_env(environment)
    assert environment.spec.id == "ArduSoar-v0"


def test_a_policy_earns_in_the_environment_just_what_it_does_as_a_strategy():
    steps = list(episode(gymnasium.make(NAME, task="encounter"), circles_in_lift, 2001))
    (score,) = fly_all((Trial("encounter", "", 2001, 4, "radian"), [f"{__name__}:CirclesInLift"]))
    assert any(observation[9] for observation, _, _ in steps)
    assert sum(reward for _, reward, _ in steps) == pytest.approx(-score.spent)


def test_an_agent_that_always_circles_is_kept_between_the_floor_and_the_ceiling():
    always = np.array([1, 0, 0.01], np.float32)
    steps = list(episode(gymnasium.make(NAME, task="club", minutes=6), lambda _: always, 3))
    heights = [info["alt"] for _, _, info in steps]
    assert len(steps) == pytest.approx(180, abs=2) and min(heights) > 25 and max(heights) < 125


@pytest.mark.parametrize("options", [{"task": "race"}, {"parameters": {"SOAR_ALT_MIN": 900}}, {"minutes": 0}])
def test_a_bad_option_is_refused(options):
    with pytest.raises(UserError):
        gymnasium.make(NAME, **options)


def test_the_example_learns_a_policy_that_climbs_over_mavlink(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(REPOSITORY / "examples")
    runpy.run_path(REPOSITORY / "examples" / "learned_policy.py")["learn"](3)
    learned, plain = (
        embedded.fly(Trial("encounter", who, 2, 4, "radian")) for who in ("learned_policy:Learned", "none")
    )
    assert learned["gain m"] > plain["gain m"] + 20
