"""The aircraft that the simulator can fly: what each really does, and what its parameters say."""

from collections.abc import Mapping
from dataclasses import dataclass

from ardusoar_py.model.polar import Polar

STALL_MARGIN = 1.2  # ArduPilot's manual puts AIRSPEED_MIN a fifth above the stall.


@dataclass(frozen=True)
class Airframe:
    polar: Polar  # This is the true polar.
    parameters: Mapping[str, float]
    motor_power: float = 4.5  # Full throttle gives this many m/s of energy height.
    roll_lag: float = 0.3  # This is in seconds.
    turn_share: float = 0.9  # This is a share of a balanced turn's rate. The rest is lost to sideslip.
    turn_drag: float = 0.06  # A turn adds this share of the sink, times the sine of the bank.
    pitot: float = 1.0  # This is the indicated airspeed over what a perfect sensor would show.
    stall: float = 0.0  # This is in m/s in level flight, as a perfect sensor would show it.
    nose_lag: float = 1.0  # The nose stays up for this many seconds after the motor has stopped.
    steepest_climb: float = 0.3  # This is the sine of the steepest path that the autopilot allows.
    size: tuple[float, float] | None = None  # These are the mass in kg and the span in m, where they are known.


def _airframe_parameters(
    polar: Polar, slowest: float, cruise: float, fastest: float, radius: float
) -> dict[str, float]:
    return {
        "SOAR_POLAR_CD0": polar.cd0,
        "SOAR_POLAR_B": polar.b,
        "SOAR_POLAR_K": polar.k,
        "AIRSPEED_MIN": slowest,
        "AIRSPEED_CRUISE": cruise,
        "AIRSPEED_MAX": fastest,
        "WP_LOITER_RAD": radius,
        "ROLL_LIMIT_DEG": 50,
        "NAVL1_PERIOD": 12,
    }


_SITL = Polar(0.05, 0.045, 71.1)
_RADIAN = Polar(0.042, 0.033, 40.1)
_SBXC = Polar(0.0152, 0.0305, 80.0)
_F5J = Polar(0.017, 0.02, 42.0)
_MAPPER = Polar(0.031, 0.035, 135.0)
_SITL_TUNING: dict[str, float] = {"ROLL_LIMIT_DEG": 65, "NAVL1_PERIOD": 10, "NAVL1_LIM_BANK": 60}
_SITL_TUNING |= {"SOAR_VSPEED": 0.55, "SOAR_Q2": 0.1, "SOAR_R": 0.2}

AIRFRAMES = {
    # Fitted to ArduPlane 4.6.3's plane-soaring model, about 970 m above sea level.
    "sitl": Airframe(
        _SITL,
        _airframe_parameters(_SITL, 8, 9, 20, 20) | _SITL_TUNING,
        roll_lag=0.2,
        turn_share=0.76,
        turn_drag=0.115,
        pitot=0.955,
        stall=4.3,  # Its wing keeps its lift to 27 degrees, so in practice it cannot stall.
        nose_lag=0.0,
        steepest_climb=1.0,
        size=(2.0, 1.88),
    ),
    # The polar that ArduSoar's authors measured on a Radian Pro.
    "radian": Airframe(
        _RADIAN, _airframe_parameters(_RADIAN, 7, 9, 18, 15), roll_lag=0.4, stall=7 / STALL_MARGIN, size=(0.9, 2.0)
    ),
    # ALOFT's 5 kg cross-country sailplane: its measured polar, fitted from 9.5 to 18 m/s. The real one has no motor.
    "sbxc": Airframe(
        _SBXC,
        _airframe_parameters(_SBXC, 9.5, 12, 24, 30) | {"SOAR_THML_BANK": 40},
        motor_power=3.0,
        roll_lag=0.6,
        stall=9.5 / STALL_MARGIN,
        size=(5.0, 4.3),
    ),
    # These two are typical of their kinds, and were not measured: a composite thermal glider, and a mapping aircraft.
    "f5j": Airframe(_F5J, _airframe_parameters(_F5J, 7.5, 9, 17, 24), roll_lag=0.6, stall=6.1, size=(2.0, 3.7)),
    "mapper": Airframe(
        _MAPPER,
        _airframe_parameters(_MAPPER, 13, 15, 28, 65),
        motor_power=5.0,
        roll_lag=0.4,
        stall=10.6,
        size=(4.0, 2.3),
    ),
}
