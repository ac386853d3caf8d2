"""ardusoar bench papers"""

import textwrap
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from importlib import import_module

from ardusoar_py.bench.papers import PAPERS, PublishedFigure
from ardusoar_py.bench.pool import Pool
from ardusoar_py.cli import common


def _paper(text: str) -> str:
    if text not in PAPERS:
        raise ArgumentTypeError(f"there is no paper {text!r}. Choose from {', '.join(PAPERS)}")
    return text


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("papers", nargs="*", type=_paper, metavar="PAPER", help=f"{', '.join(PAPERS)} (default: all)")
    parser.add_argument("--quick", action="store_true", help="a few runs of each, so the figures are rough")
    parser.add_argument("--jobs", type=common.whole, default=0, metavar="N", help="processes (default: one a core)")


def main(arguments: Namespace) -> int:
    pool = Pool(arguments.jobs)
    for paper in dict.fromkeys(arguments.papers or PAPERS):
        figures = import_module(f"ardusoar_py.bench.papers.{paper}").run(pool, arguments.quick)
        print(table(f"{paper} (quick)" if arguments.quick else paper, figures), end="\n\n", flush=True)
    return 0


def table(title: str, figures: list[PublishedFigure]) -> str:
    width = max(len(title), *(len(figure.what) + 2 for figure in figures))
    lines = [f"{title:{width}} {'ours':>8} {'published':>10}"]
    for figure in figures:
        published = "-" if figure.published is None else f"{figure.published:g}"
        ours = f"{figure.ours:.0f}" if abs(figure.ours) >= 100 else f"{figure.ours:.3g}"
        lines.append(f"  {figure.what:{width - 2}} {ours:>8} {published:>10} {figure.unit}".rstrip())
        lines += textwrap.wrap(figure.note, 100, initial_indent=" " * 6, subsequent_indent=" " * 6)
    return "\n".join(lines)
