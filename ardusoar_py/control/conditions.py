"""Every reason not to be soaring, most telling first. Any one of them ends a climb and forbids the next."""

from collections.abc import Callable

from ardusoar_py.model.mission import forbids_soaring
from ardusoar_py.model.vehicle import Control, Switch, Vehicle, mode_name

FAST_STALE_S = 1.5  # asked for at 5 Hz
SLOW_STALE_S = 6.0  # asked for at 1 or 2 Hz
SETTLE_S = 10.0  # after a break in position or height

_FAST = ("GLOBAL_POSITION_INT", "ATTITUDE", "VFR_HUD", "HEARTBEAT")
_SLOW = ("SYS_STATUS", "EKF_STATUS_REPORT", "MISSION_CURRENT", "EXTENDED_SYS_STATE")


def missing_streams(vehicle: Vehicle) -> list[str]:
    stale = [name for name in _FAST if vehicle.age(name) > FAST_STALE_S]
    return stale + [name for name in _SLOW if vehicle.age(name) > SLOW_STALE_S]


_VETOES: tuple[Callable[[Vehicle], str | bool | None], ...] = (
    lambda v: v.silent and "link lost",
    lambda v: v.rival and "another ardusoar is in charge",
    lambda v: v.failsafe and ("autopilot internal error" if v.internal_error else "failsafe"),
    lambda v: v.fence_breached and "fence breached",
    lambda v: not v.armed and "disarmed",
    lambda v: v.control is Control.OTHER and f"{mode_name(v.mode)} is not ours",
    lambda v: bool(missing_streams(v)) and "telemetry missing",
    lambda v: v.slow_streams and "telemetry too slow",
    lambda v: not v.flying and "on the ground",
    lambda v: v.vtol and "VTOL flight",
    lambda v: not v.gps_healthy and "no GPS",
    lambda v: not v.ekf_healthy and "EKF unhealthy",
    lambda v: not (v.airspeed_present and v.airspeed_used) and "no airspeed sensor in use",
    lambda v: not v.airspeed_healthy and "airspeed sensor failed",
    lambda v: v.airspeed_frozen and "airspeed frozen",
    lambda v: v.time - v.upset_time < SETTLE_S and v.upset,
    lambda v: not v.parameters_read and "reading parameters",
    lambda v: v.home is None and "no home position",
    lambda v: "reading mission" if v.mission is None else forbids_soaring(v.mission, v.mission_index),
    lambda v: v.fence_enabled and v.fence is None and "reading fence",
    lambda v: v.switch is None and "soaring switch unknown",
    lambda v: v.switch is Switch.LOW and "soaring switch low",
    lambda v: v.switch is Switch.HIGH and "soaring switch high",
)

_CURES = {
    "no airspeed sensor in use": "Set ARSPD_TYPE to match the sensor, and ARSPD_USE=1.",
    "airspeed sensor failed": "A glide can now stall: put the soaring switch low, or set SOAR_ENABLE=0.",
}
_CURES["airspeed frozen"] = _CURES["airspeed sensor failed"]


def with_cure(reason: str) -> str:
    return f"{reason}. {_CURES[reason]}" if reason in _CURES else reason


def veto(vehicle: Vehicle) -> str | None:
    for rule in _VETOES:
        if reason := rule(vehicle):
            return str(reason)
    return None
