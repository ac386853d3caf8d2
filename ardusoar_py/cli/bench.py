"""ardusoar bench"""

from argparse import ArgumentParser, Namespace, _SubParsersAction
from collections.abc import Sequence
from importlib import import_module
from typing import Any

BENCHES = {
    "soar": "compare strategies over simulated days",
    "papers": "rerun each source's experiment, and print our figure beside the published one",
}


class _ConfigureWhenChosen(_SubParsersAction):  # type: ignore[type-arg]
    def __call__(self, parser: ArgumentParser, namespace: Namespace, values: Any, option: str | None = None) -> None:
        words: Sequence[str] = values
        import_module(f"{__name__}_{words[0]}").configure(self.choices[words[0]])
        super().__call__(parser, namespace, values, option)


def configure(parser: ArgumentParser) -> None:
    benches = parser.add_subparsers(dest="bench", required=True, metavar="BENCH", action=_ConfigureWhenChosen)
    for name, summary in BENCHES.items():
        benches.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")


def main(arguments: Namespace) -> int:
    status: int = import_module(f"{__name__}_{arguments.bench}").main(arguments)
    return status
