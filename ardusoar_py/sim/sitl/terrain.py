"""Giving real ArduPlane its terrain, as a ground station does."""

import numpy as np

from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.model.geo import Frame
from ardusoar_py.sim.ground_station import GroundStation
from ardusoar_py.sim.land import Land

PARAMETERS = {"TERRAIN_ENABLE": 1, "SIM_TERRAIN": 0}  # The physics is ours, and so is the ground that it meets.
# A block is sent in patches of four points each way.
PATCHES = 56
PATCHES_A_ROW = 8
PATCH = 4

_POINTS = (np.arange(PATCH)[:, None] + 1j * np.arange(PATCH)).ravel()


def serve_terrain(station: GroundStation, land: Land, frame: Frame, field_amsl: float) -> None:
    def answer(m: Message) -> None:
        if m.get_type() != "TERRAIN_REQUEST":
            return
        corner = complex(*frame.to_local(m.lat / 1e7, m.lon / 1e7))
        for patch in (patch for patch in range(PATCHES) if m.mask & 1 << patch):
            places = corner + m.grid_spacing * (PATCH * complex(*divmod(patch, PATCHES_A_ROW)) + _POINTS)
            heights = [round(height + field_amsl) for height in land.over(places).tolist()]
            station.outbox.send(mav.MAVLink_terrain_data_message(m.lat, m.lon, m.grid_spacing, patch, heights))

    station.streams["TERRAIN_REQUEST"] = 2
    station.on_message.append(answer)
