"""Settings of the wind estimators."""

from ardusoar_py.settings.parameter import Parameter

WIND_PARAMETERS: tuple[Parameter, ...] = ()
