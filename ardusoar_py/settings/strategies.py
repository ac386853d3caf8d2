"""Settings of the published strategies."""

from ardusoar_py.settings.parameter import Parameter, of_service

# This gives the thrust coefficient at each advance ratio.
PROPELLER_TABLE = {0.0: 0.11, 0.25: 0.10, 0.5: 0.08, 0.75: 0.04, 1.0: 0.0}


def thrust_setting(advance: float) -> str:
    return f"ASOAR_PROP_CT{round(100 * advance)}"


_ALOFT = (
    of_service("ASOAR_SINK_A", 0, -1, 0, "s/m", "aloft: still-air climb is A V^2 + B V + C; 0 fits it to SOAR_POLAR_*"),
    of_service("ASOAR_SINK_B", 0, -10, 10, "", "aloft: see ASOAR_SINK_A"),
    of_service("ASOAR_SINK_C", 0, -100, 0, "m/s", "aloft: see ASOAR_SINK_A"),
    of_service("ASOAR_SINK_KG", 0, 0, 1000, "kg", "aloft: mass at which the polar was measured; 0 is today's"),
    of_service("ASOAR_ALF_KG", 0, 0, 1000, "kg", "aloft: today's mass, for the polar and for thrust; 0 is unknown"),
    of_service("ASOAR_PROP_DIAM", 0, 0, 3, "m", "aloft: propeller diameter; 0 leaves lift unseen under power"),
    *(
        of_service(thrust_setting(advance), thrust, 0, 1, "", f"aloft: thrust coefficient at advance ratio {advance:g}")
        for advance, thrust in PROPELLER_TABLE.items()
    ),
    of_service(
        "ASOAR_ALF_LAG_S", 0.4, 0.01, 10, "s", "aloft: smoothing of airspeed in the variometer; the paper's is 2"
    ),
    of_service("ASOAR_ALF_FIT4", 0, 0, 1, "", "aloft: 1 fits the centre by regression, in place of the search"),
    of_service("ASOAR_ALF_STF", 1, 0, 1, "", "aloft: 1 sets the airspeed between thermals; 0 leaves it alone"),
    of_service("ASOAR_RING_ALT1", 175, -500, 20000, "m", "aloft: the speed ring is zero below this height"),
    of_service("ASOAR_RING_ALT2", 600, -500, 20000, "m", "aloft: height of the speed ring's second corner"),
    of_service("ASOAR_RING_ALT3", 1300, -500, 20000, "m", "aloft: above this height the speed ring rises steeply"),
    of_service("ASOAR_RING_MC2", 0.7, 0, 10, "m/s", "aloft: climb expected at ASOAR_RING_ALT2"),
    of_service("ASOAR_RING_MC3", 2.5, 0, 10, "m/s", "aloft: climb expected at ASOAR_RING_ALT3"),
    of_service("ASOAR_ALF_RAD1", 20, 10, 500, "m", "aloft: orbit radius at ASOAR_RING_ALT1 and below"),
    of_service("ASOAR_ALF_RAD3", 40, 10, 500, "m", "aloft: orbit radius at ASOAR_RING_ALT3 and above"),
)

_SPLINE = (
    of_service("ASOAR_SPL_KNOT", 25, 10, 100, "m", "spline: distance between the map's knots; the map is 13 wide"),
    of_service("ASOAR_SPL_PLAN_S", 5, 1, 120, "s", "spline: time between choices of contour"),
    of_service("ASOAR_SPL_AHEAD", 15, 5, 90, "deg", "spline: how far round the contour the goal lies"),
    of_service("ASOAR_SPL_LEAD_S", 2.5, 0, 10, "s", "spline: least flying time to the goal, for the autopilot's lag"),
    of_service("ASOAR_SPL_DITHER", 20, 0, 100, "m", "spline: how far the goal swings in and out, to explore"),
    of_service("ASOAR_SPL_DITH_S", 15, 2, 300, "s", "spline: period of that swing"),
)

_BASELINES = (
    of_service("ASOAR_ALN_SHARE", 0.65, 0.1, 2, "", "allen: orbit radius as a share of the thermal's"),
    of_service("ASOAR_AND_GAIN", 0.9, 0, 10, "rad s/m", "andersson: turn rate given up as the lift grows"),
)

STRATEGY_PARAMETERS: tuple[Parameter, ...] = (*_ALOFT, *_SPLINE, *_BASELINES)
