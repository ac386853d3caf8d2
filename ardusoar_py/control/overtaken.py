"""Someone's choice of mode or target, made while a command of ours was on its way. We put such a choice back."""

from ardusoar_py.model.orders import IN_FLIGHT_S, Choice, Control
from ardusoar_py.model.report import NEVER, Aim, Sent, Sighting

REMEMBERED_S = 15.0


class Overtaken:
    def __init__(self) -> None:
        self.displaced: Choice | None = None  # Our command may yet land on top of this choice.
        self.undone: Choice | None = None  # This is set for one step, when our return has landed on top of the choice.
        self._displaced_at = NEVER

    def see(self, seen: Sighting, control: Control, sent: Sent) -> bool:
        """True if this sighting is of a fly-to that we may overtake."""
        if seen.return_accepted and self.displaced and seen.time - sent.returned_at < IN_FLIGHT_S:
            self.undone = self.displaced
        if control is Control.OTHER and seen.time - max(sent.moved_at, sent.returned_at) < IN_FLIGHT_S:
            if seen.aim is not Aim.MARKED:
                self.displaced = Choice(seen.mode, seen.target)
                self._displaced_at = seen.time
                return seen.target is not None
        elif control is Control.MISSION or seen.time - self._displaced_at > REMEMBERED_S:
            self.displaced = None
        return False
