"""The bench's short flight as a Gymnasium environment. An agent's wishes pass the same limits as any strategy's."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ardusoar_py.bench.hops.hop import MINUTES, Hop
from ardusoar_py.bench.hops.train import PROGRESS_WORTH
from ardusoar_py.bench.soar.sense import check_trial
from ardusoar_py.bench.soar.trial import TASKS, Trial
from ardusoar_py.errors import UserError
from ardusoar_py.guidance.policy import ACTED, OBSERVED, Observation, Policy
from ardusoar_py.settings.table import PARAMETERS
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES

try:
    import gymnasium
except ImportError:
    raise UserError('the environment needs Gymnasium. Install it with: pip install ".[gym]"') from None

__all__ = ["SoaringEnv"]

SKIES = 2**31


class SoaringEnv(gymnasium.Env[Observation, Observation]):
    """The reward is in metres of height: what the air gave, and what the progress along the route is worth."""

    def __init__(
        self,
        task: str = "day",
        airframe: str = "radian",
        minutes: float = MINUTES,
        parameters: Mapping[str, float] | None = None,
    ) -> None:
        for kind, name, known in (("task", task, TASKS), ("airframe", airframe, AIRFRAMES)):
            if name not in known:
                raise UserError(f"there is no {kind} {name!r}. Choose one of {', '.join(known)}.")
        if not minutes > 0:
            raise UserError(f"minutes is {minutes!r}. Give a number above 0.")
        for name, value in (parameters or {}).items():
            if name not in PARAMETERS:
                raise UserError(f"there is no parameter {name!r}. docs/parameter-reference.md lists them.")
            if problem := PARAMETERS[name].problem(value):
                raise UserError(f"{problem}.")
        self._trial = Trial(task, "the agent", 0, min(minutes, TASKS[task].minutes), airframe, dict(parameters or {}))
        check_trial(self._trial)
        self.observation_space = gymnasium.spaces.Box(-1, 1, (OBSERVED,), np.float32)
        self.action_space = gymnasium.spaces.Box(-1, 1, (ACTED,), np.float32)
        self._hop: Hop | None = None
        self._asking: Policy | None = None  # It has observed, and waits for the agent's action.
        self._observation: Observation = np.zeros(OBSERVED, np.float32)
        self._earned = 0.0

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """A `seed` gives the sky and the start that `bench compare` flies under that number."""
        super().reset(seed=seed)
        environment = self

        class Agent(Policy):
            def act(self, observation: Observation) -> Iterable[float]:
                environment._asking = self
                environment._observation = observation
                return self.action

        sky = int(self.np_random.integers(SKIES)) if seed is None else seed
        self._hop = Hop(replace(self._trial, seed=sky), Agent)
        self._earned = 0.0
        self._fly(self._hop)
        return self._observation.copy(), {}

    def step(self, action: Observation) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        hop = self._hop
        if hop is None or self._asking is None:
            raise gymnasium.error.ResetNeeded("no flight is under way. Call reset() first.")
        if np.shape(action) != (ACTED,) or not np.isfinite(action).all():
            raise UserError(f"the action is {action!r}. Give {ACTED} numbers from -1 to 1.")
        self._asking.action = tuple(action)
        self._fly(hop)
        score = hop.score()
        earned = PROGRESS_WORTH * score.on_route * score.progress * score.sink / score.distance - score.spent
        reward = earned - self._earned
        self._earned = earned
        landed = not hop.flight.glider.flying
        info = {"motor_s": score.motor_s, "progress_m": score.progress, "alt": hop.flight.glider.alt}
        return self._observation.copy(), reward, landed, hop.over and not landed, info

    def _fly(self, hop: Hop) -> None:
        self._asking = None
        while self._asking is None and not hop.over:
            hop.step()
        if hop.over:
            self._asking = None


gymnasium.register("ArduSoar-v0", entry_point="ardusoar_py.gym:SoaringEnv")
