"""Coverage-guided fuzzing of the codec and the companion: `pip install atheris`, then

    python benchmarks/fuzz.py -max_total_time=300

A finding is written to crash-*. Add its bytes to tests/link/test_fuzzing.py.
"""

import sys
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

with atheris.instrument_imports(include=["ardusoar_py"], exclude=["ardusoar_py.sim"]):
    from link.fuzzing import bend, circling


def one_input(data):
    bend(*circling(script=len(data) % 2), data)


if __name__ == "__main__":
    atheris.Setup([*sys.argv, "-max_len=97", "-len_control=0"], one_input)
    atheris.Fuzz()
