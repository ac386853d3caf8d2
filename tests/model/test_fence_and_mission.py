import random

import pytest
from pytest import approx

from ardusoar_py.model.fence import EXCLUDE_CIRCLE, INCLUDE_POLYGON, Circle, Fence, Polygon, zones_from
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.mission import Item

ELL = ((0, 0), (200, 0), (200, 100), (100, 100), (100, 200), (0, 200))


def test_clearance_in_a_concave_field():
    assert [Polygon(ELL).clearance(point) for point in [(50, 30), (150, 150), (-5, 50)]] == [30, -50, -5]
    assert Polygon(ELL, keep_out=True).clearance((150, 150)) == 50
    assert Polygon(ELL).path_clearance((180, 80), (80, 180)) < 0


@pytest.mark.parametrize("zone", [Polygon(ELL), Polygon(ELL, True), Circle((99, 99), 90), Circle((99, 99), 50, True)])
def test_a_path_is_as_clear_as_its_worst_point(zone):
    draw = random.Random(1)
    for _ in range(40):
        a, b = [(draw.uniform(-30, 230), draw.uniform(-30, 230)) for _ in range(2)]
        points = [(a[0] + (b[0] - a[0]) * n / 100, a[1] + (b[1] - a[1]) * n / 100) for n in range(101)]
        assert max(zone.path_clearance(a, b), 0) == approx(max(min(map(zone.clearance, points)), 0), abs=2)


def test_every_inclusion_zone_counts_unless_one_is_enough():
    zones = (Circle((0, 0), 100), Circle((500, 0), 100))
    assert Fence(zones).clearance((0, 0)) == -400
    assert Fence(zones, any_inclusion=True).clearance((0, 0)) == 100
    assert Fence(zones, Circle((0, 0), 40), any_inclusion=True).clearance((0, 0)) == 40


def test_zones_from_fence_items():
    frame = Frame(47, 8)
    items = [Item(INCLUDE_POLYGON, *frame.to_global(*corner), param1=6) for corner in ELL]
    items.append(Item(EXCLUDE_CIRCLE, *frame.to_global(50, 50), param1=10))
    fence = Fence(zones_from(items, frame))
    assert [fence.clearance((50, 65)), fence.clearance((50, 190))] == approx([5, 10])
