"""ardusoar bench"""

from argparse import ArgumentParser, Namespace

from ardusoar_py.cli import bench_papers, bench_soar

BENCHES = {
    "soar": (bench_soar, "compare strategies over simulated days"),
    "papers": (bench_papers, "rerun each source's experiment, and print our figure beside the published one"),
}


def configure(parser: ArgumentParser) -> None:
    benches = parser.add_subparsers(dest="bench", required=True, metavar="BENCH")
    for name, (bench, summary) in BENCHES.items():
        bench.configure(benches.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."))


def main(arguments: Namespace) -> int:
    status: int = BENCHES[arguments.bench][0].main(arguments)
    return status
