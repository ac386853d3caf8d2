"""ardusoar helper"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown
from ardusoar_py.link.steer.script import script_source


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="where to write ardusoar.lua")


def main(arguments: Namespace) -> int:
    path = arguments.folder / "ardusoar.lua"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(script_source(), encoding="utf-8", newline="\n")
    except OSError as error:
        raise UserError(
            f"cannot write {shown(path)}: {error.strerror}. Choose a folder that you can write to."
        ) from None
    print(
        f"Wrote {shown(path)}. It belongs in APM/scripts on the autopilot's SD card. Then set SCR_ENABLE=1 and reboot."
    )
    return 0
