"""How the autopilot is set up: its firmware, fence, switch, failsafes and script."""

from collections.abc import Iterator

from ardusoar_py.control.backstop import Backstop, backstop_of
from ardusoar_py.control.conditions import CONDITIONS, Facts, first_met
from ardusoar_py.control.hazards import candidates, choose_way, hazards_of, station_must_be_timed
from ardusoar_py.control.preflight.camera import check_camera
from ardusoar_py.control.preflight.fence import check_fence
from ardusoar_py.control.preflight.finding import Finding, caution, no_go, ok
from ardusoar_py.control.preflight.ground import check_ground
from ardusoar_py.control.preflight.habits import check_habits
from ardusoar_py.control.preflight.places import check_places
from ardusoar_py.model.modes import Switch, switch_channel
from ardusoar_py.model.orders import Way
from ardusoar_py.model.report import Edition, Report
from ardusoar_py.settings.layers import Settings

OLDEST_FIRMWARE = (4, 4)  # Before this version, GUIDED ignores the radius that we ask for.
OLDEST_FOR_SCRIPT = (4, 5)
FLOWN_FIRMWARE = {(4, 5): "4.5.5", (4, 6): "4.6.3", (4, 8): "4.8.0-dev"}
SCRIPT_HEAP = 90112  # This is in bytes. On 64-bit SITL the script loads in 64 kB under 4.6.3, and in 80 kB under 4.5.5.
PASSING = ("position", "service")  # Faults under these topics may pass by themselves.
INSTALL_SCRIPT = (
    "Run `ardusoar setup`, or copy ardusoar.lua from `ardusoar helper DIR` to APM/scripts, set SCR_ENABLE=1 and reboot"
)
ADDED_BY = {
    Edition.GUARDS: "hand back ahead of a failsafe, end an orbit that one restores if the service has died, keep "
    "airbrakes shut, lower the flap, soar out of radio range, and guard a climb from CRUISE or FBWB",
    Edition.LEASES: "give your parameters back if scripting restarts, soar with the throttle stick high, end a motor "
    "run for a thermal, and put our warnings on the handset and the OSD",
    Edition.SURVEYS: "keep a survey's camera from firing while we circle, and not "
    "lose track of an orbit when the radio blinks",
}


def check_autopilot(report: Report, settings: Settings, orbit: str) -> Iterator[Finding]:
    """What does not change from second to second."""
    yield _firmware(report)
    yield from check_soaring(report, settings)
    yield from check_fence(report, settings)
    yield _switch(report, settings)
    yield _script(report, settings, orbit)
    yield from _heap(report, settings)
    yield from _orbit(report, settings, orbit)
    yield from check_ground(report, settings, orbit)
    yield from check_habits(report, settings)
    yield from check_camera(report, settings)
    yield from check_places(report, settings, orbit)


def check_health(report: Report, settings: Settings) -> Iterator[Finding]:
    """Those of the conditions that show on the ground, one for each topic."""
    facts = Facts(report, settings)
    for topic in ("streams", "airspeed", "station", *PASSING):
        if met := first_met(tuple(row for row in CONDITIONS if row.topic == topic), facts):
            name = met.condition.name
            cure = met.condition.cure or "Soaring waits until that has passed"
            which = f" ({', '.join(report.link.missing)})" if topic == "streams" and report.link.missing else ""
            text = f"{name[0].upper()}{name[1:]}{which}."
            if topic == "station":
                text = "Another ground station is heard, which would keep the failsafe from firing if we were lost."
                cure = "Close it, connect it through us, or give it a system id other than SYSID_MYGCS"
            yield caution(topic, f"{text} {cure}.") if topic in PASSING else no_go(topic, text, cure)
        elif topic == "streams":
            yield ok(topic, "Attitude, position, airspeed and status all arrive.")


def _firmware(report: Report) -> Finding:
    version = report.aircraft.firmware
    if version is None:
        return caution("firmware", "The autopilot did not give its version. Use ArduPlane 4.6.")
    name = "ArduPlane " + ".".join(map(str, version))
    if version[:2] < OLDEST_FIRMWARE:
        return no_go("firmware", f"{name} ignores the radius of an orbit.", "Update to ArduPlane 4.6")
    if version[:2] not in FLOWN_FIRMWARE:
        flown = ", ".join(FLOWN_FIRMWARE.values())
        return caution("firmware", f"{name} has not been flown with this service. These have, in SITL: {flown}.")
    return ok("firmware", f"{name}.")


def check_soaring(report: Report, settings: Settings) -> Iterator[Finding]:
    if report.aircraft.parameters_read and "SOAR_ENABLE" not in settings.vehicle:
        cure = "Install a build that has it, from custom.ardupilot.org"
        yield no_go("soaring", "This firmware was built without soaring.", cure, "Install a firmware with soaring")
    elif settings["SOAR_ENABLE"] != 1:
        yield no_go(
            "soaring", "SOAR_ENABLE is 0, so the autopilot never glides.", "Set SOAR_ENABLE=1 on the vehicle"
        ).cured_by(SOAR_ENABLE=1)


def _switch(report: Report, settings: Settings) -> Finding:
    channel = switch_channel(settings.vehicle)
    position = report.radio.switch
    if channel is None:
        text = "No switch on the radio stops the soaring, short of a change of mode. Give one RCn_OPTION=88."
        return caution("switch", text)
    text = f"Channel {channel}: low for no soaring, middle for ours, high for the firmware's."
    if position in (Switch.LOW, Switch.HIGH):
        return caution("switch", f"{text} It is {position.name.lower()}; put it in the middle to soar.")
    return ok("switch", text)


def _script(report: Report, settings: Settings, orbit: str) -> Finding:
    script = report.script
    if script.loans_lost:
        text = "The script has restarted, and an older one then keeps our speed and radius in place of yours."
        cure = "Change mode, land, reboot, and install today's script"
        return no_go("loans", text, cure, "Script restarted: land, reboot")
    more = [f"A newer script would also {adds}." for new, adds in ADDED_BY.items() if not script.is_at_least(new)]
    if script.leases:
        return ok("script", " ".join(["The script hands back if the service stops, and ahead of a failsafe.", *more]))
    if not script.present and orbit == Way.LOITER:
        text = "--orbit loiter needs the script, which does not answer."
        return no_go("script", text, INSTALL_SCRIPT, "Install ardusoar.lua; SCR_ENABLE=1")
    backstop = backstop_of(choose_way(orbit, settings, report), report, settings)
    then = "the aircraft keeps circling" if backstop is Backstop.NONE else f"{backstop} ends the orbit"
    danger = f"the service dies in a thermal and is not restarted, {then}."
    if report.link.by_radio and backstop is Backstop.FAILSAFE and not script.present:
        return ok("script", "There is none, and from the ground none is needed. It would add speed to fly.")
    if script.present:
        return caution("script", f"The script is an older one. If {danger} {' '.join(more)} {INSTALL_SCRIPT}.")
    return caution("script", f"With no script, if {danger} {_way_to_a_script(report, settings)}.")


def _way_to_a_script(report: Report, settings: Settings) -> str:
    version = report.aircraft.firmware
    if report.aircraft.parameters_read and not settings.is_given("SCR_ENABLE"):
        return "This board has no scripting, so stay ready to change mode"
    if version and version[:2] < OLDEST_FOR_SCRIPT:
        return "The script needs ArduPlane 4.5 or later, so update the firmware first"
    return INSTALL_SCRIPT


def _heap(report: Report, settings: Settings) -> Iterator[Finding]:
    heap = settings["SCR_HEAP_SIZE"]
    if not settings.is_given("SCR_HEAP_SIZE"):
        if report.aircraft.parameters_read and not settings.is_given("SCR_ENABLE"):
            yield ok("heap", "This firmware has no scripting, so it needs no heap.")
        else:
            yield ok("heap", f"The script needs a SCR_HEAP_SIZE of {SCRIPT_HEAP} or more.")
    elif heap < SCRIPT_HEAP:
        text = f"In a heap of {heap:.0f} bytes the script may not load, which blocks arming."
        text += f" Set SCR_HEAP_SIZE={SCRIPT_HEAP}, and more for any other script."
        yield caution("heap", text).cured_by(SCR_HEAP_SIZE=SCRIPT_HEAP)
    else:
        yield ok("heap", f"{heap:.0f} bytes, of which the script needs {SCRIPT_HEAP}.")


def _orbit(report: Report, settings: Settings, orbit: str) -> Iterator[Finding]:
    ways = candidates(orbit, report)
    chosen = choose_way(orbit, settings, report)
    if chosen is not ways[0]:
        for hazard in hazards_of(ways[0], settings, report):
            text = f"{hazard.when}. In {ways[0].name}: {hazard.harm[0].lower()}{hazard.harm[1:]}."
            cure = hazard.advice(settings)
            values = hazard.values(settings)
            if chosen:
                yield caution("orbit", f"{text} So we circle in {chosen.name}. {cure}.").cured_by(**values)
            else:
                yield no_go("orbit", text, cure, f"Set {hazard.setting(settings)}").cured_by(**values)
    if chosen is None:
        return
    if chosen is Way.GUIDED and settings["MIS_RESTART"] and not report.script.guards:
        text = "Each return to AUTO starts the mission for an instant. Set MIS_RESTART=0."
        yield caution("orbit", text).cured_by(MIS_RESTART=0)
    timed = station_must_be_timed(settings, chosen) and not (report.script.guards or report.link.by_radio)
    proviso = " We soar only while we hear the ground station." * timed
    yield ok("failsafes", f"In {chosen.name}, each ends as it would have in AUTO.{proviso}")
