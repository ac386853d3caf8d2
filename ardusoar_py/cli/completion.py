"""ardusoar completion"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ardusoar_py.cli import COMMANDS, make_parser
from ardusoar_py.guidance import STRATEGIES

SHELLS = ("bash", "zsh", "tcsh")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("shell", choices=SHELLS, help='for bash, add to ~/.bashrc: eval "$(ardusoar completion bash)"')


def main(arguments: Namespace) -> int:
    import shtab

    def mark(parser: ArgumentParser) -> None:
        for action in parser._actions:
            if isinstance(action.choices, dict) and action.nargs == "A...":
                for command in action.choices.values():
                    mark(command)
            elif action.type is Path:
                action.complete = shtab.FILE  # type: ignore[attr-defined]
            elif action.dest == "strategy":
                action.choices = list(STRATEGIES)

    mark(parser := make_parser(COMMANDS))
    print(shtab.complete(parser, arguments.shell))
    return 0
