"""Which of the service's messages the referee takes for orders."""

from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.sim.soak.orders_seen import moves_aircraft


def test_to_ask_for_terrain_is_harmless_but_to_give_it_is_not():
    assert not moves_aircraft(mav.MAVLink_terrain_check_message(0, 0))
    assert moves_aircraft(mav.MAVLink_terrain_data_message(0, 0, 100, 0, [0] * 16))
