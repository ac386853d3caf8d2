#!/usr/bin/env python3
"""Runs ardusoar-py from this checkout, in an environment that it makes for itself.

python3 start.py demo [FLAGS]    or any other ardusoar command
python3 start.py test [FLAGS]    the tests; flags go to pytest
python3 start.py lint            ruff, mypy and import-linter
"""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv-start"  # It is not .venv, which may be the user's own.
TOOLS = HOME / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(TOOLS / ("python.exe" if os.name == "nt" else "python"))
LOCK = "constraints.txt"  # This has the versions that were tested.
COMMAND_EXTRAS = {"test": "test", "lint": "test,lint"}
FLAG_EXTRAS = {"--web": "web", "--mqtt": "mqtt", "--config": "mqtt,web", "--scheduler": "dask", "--sitl": "sitl"}


def recorded(name: str) -> str:
    stamp = HOME / f"{name}.stamp"
    return stamp.read_text(encoding="utf-8") if stamp.exists() else ""


def record(name: str, text: str) -> None:
    (HOME / f"{name}.stamp").write_text(text, encoding="utf-8")


def make_environment() -> None:
    identity = f"{ROOT} {sys.version}"  # An environment survives neither a move nor another Python.
    if recorded("python") == identity and os.path.exists(PYTHON):
        return
    has_pip = importlib.util.find_spec("ensurepip") is not None
    if not (has_pip or importlib.util.find_spec("pip")):
        sys.exit("This Python cannot install packages. On Debian or Ubuntu: sudo apt install python3-venv")
    print(f"Making an environment in {HOME}", file=sys.stderr)
    venv.create(HOME, clear=True, symlinks=os.name != "nt", with_pip=has_pip)
    record("python", identity)


def extras_for(arguments: list) -> str:
    """A `pip install` by hand would not reach our environment, so we bring what the command line calls for."""
    flags = {word.partition("=")[0] for word in arguments}
    names = COMMAND_EXTRAS.get(arguments[0]) or ",".join(name for flag, name in FLAG_EXTRAS.items() if flag in flags)
    return names and f"[{names}]"


def install(extras: str) -> None:
    wanted = hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", LOCK))).hexdigest()
    if recorded(f"packages{extras}") == wanted:
        return
    print("Installing packages, which takes a minute or two", file=sys.stderr)
    own_pip = shutil.which("pip", path=str(TOOLS))
    pip = [PYTHON, "-m", "pip"] if own_pip else [sys.executable, "-m", "pip", "--python", PYTHON]
    flags = ["--quiet", "--disable-pip-version-check", "--no-compile"]
    locked = os.environ | dict.fromkeys(("PIP_CONSTRAINT", "PIP_BUILD_CONSTRAINT"), (ROOT / LOCK).as_uri())
    if subprocess.call([*pip, "install", *flags, "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr, env=locked):
        sys.exit("Installing failed. Check the network and pip's message above, then run this again.")
    record(f"packages{extras}", wanted)


def lint() -> int:
    types = [
        ["mypy", "--platform", name, "--cache-dir", f".mypy_cache/{name}"] for name in ("linux", "win32", "darwin")
    ]
    checks = (["ruff", "check", "."], ["ruff", "format", "--check", "."], *types, ["lint-imports"])
    return max(bool(subprocess.call([str(TOOLS / tool), *flags], cwd=ROOT)) for tool, *flags in checks)


def become(command: list) -> int:
    """Signals must reach the service itself, so that it hands the aircraft back."""
    if os.name == "posix":
        os.execv(command[0], command)
    child = subprocess.Popen(command)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:  # Windows sends it to the child too.
            continue


def main(arguments: list) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"This is Python {sys.version.split()[0]}. Run start.py with Python 3.11 or later.")
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0
    try:
        make_environment()
        install(extras_for(arguments))
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Cannot set up {HOME}: {error}. Check that you can write there, and that Python's venv works.")
    os.environ["PATH"] = os.pathsep.join([str(TOOLS), os.environ.get("PATH", "")])
    if arguments[0] == "lint":
        return lint()
    if arguments[0] == "test":
        os.chdir(ROOT)
        return become([PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "8", *arguments[1:]])
    return become([PYTHON, "-m", "ardusoar_py", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
