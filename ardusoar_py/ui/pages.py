"""Our HTML templates. Whatever a log says is escaped, so it stays text."""

from collections.abc import Iterator
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from ardusoar_py import __version__
from ardusoar_py.analysis.saving import duration
from ardusoar_py.files.textfile import one_line
from ardusoar_py.ui.terminal import clock_time
from ardusoar_py.ui.theme import STYLESHEET


def _number(value: float, digits: int = 0) -> str:
    return f"{value:z.{digits}f}"


def _signed(value: float, digits: int = 0) -> str:
    return f"{value:+.{digits}f}" if round(value, digits) else _number(0, digits)


def fill_page(name: str, **values: object) -> Iterator[str]:
    pages = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    pages.filters |= {
        "clock": clock_time,
        "duration": duration,
        "plain": one_line,
        "number": _number,
        "signed": _signed,
    }
    template = pages.from_string(files("ardusoar_py.ui").joinpath(name).read_text(encoding="utf-8"))
    return template.generate(stylesheet=STYLESHEET, release=__version__, **values)
