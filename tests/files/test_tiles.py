"""SRTM tiles, as people download them."""

import zipfile
from pathlib import Path

import numpy as np
import pytest
from hills import tile_bytes
from hypothesis import given, settings
from hypothesis import strategies as st

from ardusoar_py.cli import main
from ardusoar_py.errors import UserError
from ardusoar_py.files.tiles import Tiles
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.terrain import Terrain

REAL = Path(__file__).parents[3] / "shared/data/terrain"
RADIAN = Path(__file__).parents[2] / "params/radian.param"
LEVEL = tile_bytes(0, 0, lambda lat, lon: 100)
AROUND = np.array([0, 3000, -3000, 3000j, -3000j, 2000 + 2500j])


def heights(folder, lat, lon, places=AROUND):
    return Tiles(folder).round_place(lat, lon).over(Frame(lat, lon), places)


def zipped(path, name, data):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, data)
    return path


@pytest.mark.parametrize(
    ("lat", "lon", "names"),
    [
        (0, 0, {"N00E000": (0, 0), "s01e000": (-1, 0), "N00W001": (0, -1), "S01W001.SRTMGL3": (-1, -1)}),
        (-16.5, 180, {"S17E179": (-17, 179), "S17W180": (-17, 180)}),
        (61, -7.5, {"N60W008": (60, -8), "N61W008": (61, -8)}),
    ],
)
def test_a_slope_goes_on_across_the_edges_of_tiles(tmp_path, lat, lon, names):
    def plane(lats, lons):
        return 4000 + 2400 * (lats - lat) + 1200 * (lons - lon)

    for name, corner in names.items():
        (tmp_path / f"{name}.hgt").write_bytes(tile_bytes(*corner, plane))
    degrees = AROUND.real / 111_319.5, AROUND.imag / 111_319.5 / np.cos(np.radians(lat))
    assert heights(tmp_path, lat + 1e-9, lon - 1e-9) == pytest.approx(
        plane(lat + degrees[0], lon + degrees[1]), abs=0.01
    )


def test_a_fine_tile_in_a_zip_with_a_macs_litter(tmp_path):
    path = zipped(
        tmp_path / "download.zip", "K32/N46E007.hgt", tile_bytes(46, 7, lambda lat, _: 3600 * (lat - 46), 3601)
    )
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("__MACOSX/K32/._N46E007.hgt", b"litter")
    (tmp_path / "._N46E007.hgt").write_bytes(b"litter")
    assert heights(tmp_path, 46.5, 7.5)[:2] == pytest.approx([1800, 1897.02], abs=0.01)


def test_voids_and_missing_tiles_are_not_known(tmp_path):
    (tmp_path / "N46E007.hgt").write_bytes(tile_bytes(46, 7, lambda lat, _: np.where(lat > 46.51, np.nan, -20)))
    found = heights(tmp_path, 46.5, 7.99)
    assert np.isnan(found).tolist() == [False, True, False, True, False, True]
    assert found[0] == -20
    assert (Tiles(tmp_path).lacks(46.5, 7.99), Tiles(tmp_path).lacks(-0.5, -70.2)) == (None, "S01W071.hgt")


def _flipped(folder):
    path = zipped(folder / "N46E007.hgt.zip", "N46E007.hgt", tile_bytes(46, 7, lambda lat, lon: 20 * lat + 90 * lon))
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda at: (at / "N46E007.hgt").write_bytes(LEVEL[:-2]), "N46E007.hgt is damaged: it has 2,884,800 bytes"),
        (lambda at: (at / "N46E007.hgt.zip").write_text("<html>Please log in"), "N46E007.hgt.zip is damaged"),
        (lambda at: (at / "N46E007.hgt").write_bytes(LEVEL[::-1]), "its numbers are not heights"),
        (_flipped, "N46E007.hgt.zip is damaged"),
        (lambda at: (at / "hill.hgt").write_bytes(LEVEL), "Name a tile by its south-west corner"),
        (lambda at: (at / "N46E007.DAT").write_bytes(LEVEL), "holds no SRTM tile"),
        (lambda at: at.rmdir(), "Give --terrain a folder of tiles"),
    ],
)
def test_a_damaged_tile_is_explained(tmp_path, capsys, make, words):
    make(tmp_path)
    assert main(["check", "--params", str(RADIAN), "--terrain", str(tmp_path)]) == 2
    assert words in capsys.readouterr().err


def test_check_says_where_the_terrain_comes_from(tmp_path, capsys):
    def said(*flags):
        main(["check", "--params", str(RADIAN), *flags])
        return " ".join(capsys.readouterr().out.split())

    (tmp_path / "N46E007.hgt").write_bytes(LEVEL)
    (tmp_path / "m.waypoints").write_text(
        "QGC WPL 110\n0 1 0 16 0 0 0 0 47.5 7.25 900 1\n1 0 3 16 0 0 0 0 47.5 7.26 300 1\n"
    )
    assert "CAUTION terrain" in said()
    assert "OK terrain The ground all round is read from your 1 tile" in said("--terrain", str(tmp_path))
    assert "Add N47E007.hgt" in said("--terrain", str(tmp_path), "--mission", str(tmp_path / "m.waypoints"))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(0, 15_000), st.binary(min_size=1, max_size=4), st.booleans())
def test_no_harm_to_a_zip_gives_wrong_heights_or_a_traceback(tmp_path_factory, at, junk, near_the_end):
    path = tmp_path_factory.getbasetemp() / "N46E007.hgt.zip"
    data = bytearray(zipped(path, "N46E007.hgt", LEVEL).read_bytes())
    at = len(data) - 1 - at % 90 if near_the_end else at % len(data)
    data[at : at + len(junk)] = junk
    path.write_bytes(data)
    try:
        found = heights(path, 46.5, 7.5)
    except UserError as error:
        assert "N46E007" in str(error)
    else:
        assert ((found == 100) | np.isnan(found)).all()


@pytest.mark.skipif(not REAL.is_dir(), reason="there is no real tile here")
def test_lake_george_and_its_scarp():
    terrain = Terrain.from_plain(Tiles(REAL).round_place(-35.055, 149.381).as_plain())
    lake, crest = terrain.over(Frame(-35.055, 149.381), np.array([0, -1000j]))
    assert (lake, crest - lake) == (pytest.approx(674, abs=10), pytest.approx(175, abs=20))
