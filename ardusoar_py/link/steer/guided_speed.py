"""The airspeed in GUIDED. Each change puts "Set airspeed" on the pilot's screen, so we make few."""

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.orders import Decision, Orbit
from ardusoar_py.model.polar import slowest_on_circle
from ardusoar_py.model.report import NEVER
from ardusoar_py.settings.layers import Settings

EVERY_S = 45.0  # We change it no more often, unless the wing or a new task calls for it.
RETRY_S = 1.5
LEAST_CHANGE = 0.5
GREAT_CHANGE = 1.5  # A great change is by this factor, as in a run from the ceiling.
SPARE = 0.3  # With these m/s in hand, a margin that creeps up does not call for one change after another.


class GuidedSpeed:
    def __init__(self, outbox: Outbox, arrivals: Arrivals, settings: Settings) -> None:
        self._settings = settings
        self._outbox = outbox
        self._arrivals = arrivals
        self.begin(0.0)

    def begin(self, cruise: float) -> None:
        """GUIDED starts at AIRSPEED_CRUISE."""
        self._speed = cruise
        self._sent_at = NEVER
        self._taken = True
        self._climbing = False  # This is as it was when the speed was last set.

    def hear_ack(self, m: Message) -> None:
        self._taken |= m.command == mav.MAV_CMD_DO_CHANGE_SPEED

    def follow(self, orbit: Orbit, decision: Decision) -> None:
        wanted = orbit.airspeed or self._speed
        waited = self._arrivals.time - self._sent_at
        thin_air = true_airspeed_ratio(decision.alt + decision.home_amsl)
        safe = min(wanted, slowest_on_circle(decision.slowest, thin_air, orbit.radius))
        due = waited >= EVERY_S or decision.climbing != self._climbing
        if self._speed < safe:
            self._set(max(wanted, safe + SPARE), decision)
        elif (due and abs(wanted - self._speed) >= LEAST_CHANGE) or wanted > GREAT_CHANGE * self._speed:
            self._set(max(wanted, safe + SPARE) if decision.climbing else wanted, decision)
        elif not self._taken and waited > RETRY_S:
            self._set(self._speed, decision)

    def _set(self, speed: float, decision: Decision) -> None:
        self._speed = speed
        self._sent_at = self._arrivals.time
        self._taken = False
        self._climbing = decision.climbing
        self._outbox.command(mav.MAV_CMD_DO_CHANGE_SPEED, 0, min(speed, self._settings["AIRSPEED_MAX"]), -1)
