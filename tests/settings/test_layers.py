import math

import pytest

from ardusoar_py.errors import UserError
from ardusoar_py.settings.layers import Settings


def test_a_file_lies_over_the_vehicle_which_lies_over_the_default():
    settings = Settings({"SOAR_VSPEED": 1.5, "RLL_RATE_P": 0.3})
    assert settings["SOAR_POLAR_K"] == 25.6
    settings.learn("SOAR_POLAR_K", 40)
    settings.learn("SOAR_VSPEED", 0.2)
    assert (settings.polar.k, settings["SOAR_VSPEED"]) == (40, 1.5)


def test_a_file_cannot_deny_what_the_autopilot_will_do():
    settings = Settings({"SOAR_ENABLE": 1, "AIRSPEED_MIN": 6, "AIRSPEED_MAX": 15})
    for name, value in {"SOAR_ENABLE": 0, "AIRSPEED_MIN": 8, "AIRSPEED_MAX": 20}.items():
        settings.learn(name, value)
    assert (settings["SOAR_ENABLE"], settings["AIRSPEED_MIN"], settings["AIRSPEED_MAX"]) == (0, 8, 15)


@pytest.mark.parametrize("value", [0, 1e9, math.nan])
def test_a_wild_value_is_refused_from_a_file_and_flagged_from_the_vehicle(value):
    with pytest.raises(UserError, match="SOAR_POLAR_K"):
        Settings({"SOAR_POLAR_K": value})
    settings = Settings()
    settings.learn("SOAR_POLAR_K", value)
    assert settings.polar.k == 25.6 and "SOAR_POLAR_K" in settings.problems
    settings.learn("SOAR_POLAR_K", 40)
    assert not settings.problems
