"""Settings of the published strategies."""

from ardusoar_py.settings.parameter import Parameter

STRATEGY_PARAMETERS: tuple[Parameter, ...] = ()
