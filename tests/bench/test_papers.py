"""The experiments, on a few runs, and the command that prints them."""

import pytest
from pytest import approx

from ardusoar_py.bench.papers import PublishedFigure, aloft, spline
from ardusoar_py.cli import main
from ardusoar_py.cli.bench_papers import table


def test_figure_4_is_printed_beside_the_published_radius(capsys):
    assert main(["bench", "papers", "ardusoar", "--quick", "--jobs", "1"]) == 0
    rows = [line.split()[-3:] for line in capsys.readouterr().out.splitlines() if "Figure 4" in line]
    assert rows == [["15", "15", "m"]] * 2


@pytest.mark.parametrize(
    ("words", "cure"), [([], "BENCH"), (["papers", "alofft"], "ardusoar, aloft"), (["papers", "--jobs", "-1"], "whole")]
)
def test_bad_arguments_say_what_would_do(words, cure, capsys):
    with pytest.raises(SystemExit) as stop:
        main(["bench", *words])
    assert stop.value.code == 2 and cure in capsys.readouterr().err


def test_the_table_shows_notes_and_missing_figures():
    lines = table(
        "x", [PublishedFigure("speed", 1234.5, None, "m/s", "Why."), PublishedFigure("error", 0.12345, 0.129)]
    ).splitlines()
    assert [line.split() for line in lines[1:]] == [
        ["speed", "1234", "-", "m/s"],
        ["Why."],
        ["error", "0.123", "0.129"],
    ]


def test_no_path_beats_hovering_on_the_strongest_lift():
    for seed in range(10):
        contour, circle, bound = spline.known_field((seed, 100.0))
        assert bound - 1.5 < min(contour, circle) <= max(contour, circle) < bound


def test_every_law_climbs_with_a_perfect_inner_loop():
    met = next(result for seed in range(20) if (result := spline.unknown_field((4, seed))))
    assert set(met) == set(spline.LAWS) and all(last > 0.3 for _, last in met.values())


def test_alofts_search_finds_the_core():
    assert sum(aloft.centre_error(("the search", seed)) for seed in range(4)) / 4 < 20


def test_spare_height_counts_as_time():
    assert aloft.speed([aloft.Race(1000, 150, 100, 400, 200)]) == approx(36)
