"""Topic names, and the JSON that goes on them. docs/mqtt.md is the reference."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ardusoar_py.errors import UserError

VERSION = 1
ROOT = f"ardusoar/v{VERSION}"
MOST_BYTES = 2048  # A message to us may be no longer.

Body = Mapping[str, Any]

_LEVEL = re.compile(r"\w[\w.-]{0,47}")


@dataclass(frozen=True)
class Callsign:
    name: str
    fleet: str = "default"

    def __post_init__(self) -> None:
        for what, text in (("an aircraft", self.name), ("a fleet", self.fleet)):
            if not _LEVEL.fullmatch(text):
                cure = "Use up to 48 letters, digits, '_', '-' or '.', starting with a letter or a digit."
                raise UserError(f"{text!r} cannot name {what} in a topic. {cure}")

    def topic(self, leaf: str) -> str:
        return f"{ROOT}/{self.fleet}/{self.name}/{leaf}"

    def everyones(self, leaf: str) -> str:
        return f"{ROOT}/{self.fleet}/+/{leaf}"


def encode(body: Body) -> bytes:
    return json.dumps(_plain({"v": VERSION, **body}), separators=(",", ":")).encode()


def decode(payload: bytes) -> Body:
    """Raises ValueError, with a reason that is fit to show."""
    if len(payload) > MOST_BYTES:
        raise ValueError(f"it is over {MOST_BYTES} bytes")
    try:
        body = json.loads(payload)
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict):
        raise ValueError("it is not a JSON object")
    if body.get("v", VERSION) != VERSION:
        raise ValueError(f'its "v" is not {VERSION}')
    return body


def _plain(value: Any, places: int = 2) -> Any:
    """Rounded to what is worth sending. JSON has no NaN."""
    if isinstance(value, Mapping):
        return {key: _plain(item, {"lat": 7, "lon": 7, "utc": 3}.get(key, 2)) for key, item in value.items()}
    if value is None or isinstance(value, str | int):
        return value
    return round(float(value), places) if math.isfinite(value) else None
