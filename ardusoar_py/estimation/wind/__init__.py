"""Wind estimators, by the name that `--wind` takes. Each is imported only when chosen."""

from pkgutil import resolve_name

from ardusoar_py.errors import UserError
from ardusoar_py.estimation.wind.estimator import WindEstimator
from ardusoar_py.settings.layers import Settings

DEFAULT_WIND = "autopilot"
WIND_ESTIMATORS = {
    "autopilot": "ardusoar_py.estimation.wind.estimator:WindEstimator",
    "triangle": "ardusoar_py.estimation.wind.triangle:TriangleWind",
    "shear": "ardusoar_py.estimation.wind.shear:ShearWind",
    "inertial": "ardusoar_py.estimation.wind.inertial:InertialWind",
}


def make_wind_estimator(name: str, settings: Settings) -> WindEstimator:
    if name not in WIND_ESTIMATORS:
        raise UserError(f"there is no wind estimator {name!r}. Choose one of: {', '.join(WIND_ESTIMATORS)}.")
    estimator: WindEstimator = resolve_name(WIND_ESTIMATORS[name])(settings)
    return estimator
