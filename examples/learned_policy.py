"""Learn a small policy in the Gymnasium environment, and fly it as a strategy.

python examples/learned_policy.py
PYTHONPATH=examples ardusoar bench compare learned_policy:Learned none --task encounter
"""

import sys
from pathlib import Path

import numpy as np

from ardusoar_py import Policy

WEIGHTS = Path("policy.npy")
# These are places in an observation.
NETTO = 0
CHANGE = 1
CIRCLING = 9


def choose(weights, observation):
    """Circle to the right in lift, and move the circle as the lift changes."""
    enter, stay, ahead, wider = weights
    bar = stay if observation[CIRCLING] else enter
    change = observation[CHANGE]
    return np.clip([observation[NETTO] - bar, ahead * change, max(0.2, 0.35 + wider * change)], -1, 1)


class Learned(Policy):
    def __init__(self, settings):
        super().__init__(settings)
        self.weights = np.load(WEIGHTS)

    def act(self, observation):
        return choose(self.weights, observation)


def earned(environment, weights, seed):
    observation, _ = environment.reset(seed=seed)
    total = 0.0
    over = False
    while not over:
        observation, reward, landed, out_of_time, _ = environment.step(choose(weights, observation))
        total += reward
        over = landed or out_of_time
    return total


def learn(tries):
    """Random search, which is enough for four weights."""
    import gymnasium

    environment = gymnasium.make("ardusoar_py.gym:ArduSoar-v0", task="encounter")
    candidates = np.random.default_rng(0).uniform((0.1, -0.2, -4, -4), (0.3, 0.1, 4, 4), (tries, 4))
    best = max(candidates, key=lambda weights: sum(earned(environment, weights, seed) for seed in range(4)))
    np.save(WEIGHTS, best)
    print(f"Wrote {WEIGHTS}: {best.round(2)}")


if __name__ == "__main__":
    learn(int(sys.argv[1]) if sys.argv[1:] else 30)
