"""ardusoar bench"""

from argparse import ArgumentParser, Namespace

from ardusoar_py.cli import bench_compare, bench_papers, bench_soar, bench_train

BENCHES = {
    "soar": (bench_soar, "fly whole days, to see what soaring does for a flight"),
    "compare": (bench_compare, "say whether one strategy is better than another, or only luckier"),
    "train": (bench_train, "fit a strategy's tunables"),
    "papers": (bench_papers, "rerun each source's experiment, and print our figure beside the published one"),
}


def configure(parser: ArgumentParser) -> None:
    benches = parser.add_subparsers(dest="bench", required=True, metavar="BENCH")
    for name, (bench, summary) in BENCHES.items():
        bench.configure(benches.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."))


def main(arguments: Namespace) -> int:
    status: int = BENCHES[arguments.bench][0].main(arguments)
    return status
