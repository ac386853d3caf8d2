"""What each of Buzzard's ideas is worth: `bench compare` against a copy without it, in flights that call on it.

python benchmarks/ideas.py [IDEA ...] [FLAG ...]

The flags go to `ardusoar bench compare`. An idea is worth having where the verdict is "better".
"""

import sys
import tempfile
from pathlib import Path

from ardusoar_py.cli import main

CORE = "--task core --airframe sitl --wind-speed 4"
ENCOUNTER = "--task encounter --airframe sitl"
# With no circles, both of a pair meet the same air, so a small gain shows soon.
STRAIGHT = "--task club --by pace --params {no_circles}"

IDEAS = {  # Each has what switches it off, and the flights.
    "round": ("swing=0@widening=0", CORE),
    "rooted": ("rooted=0", CORE),
    "dead-day": ("linger=0@graze=0", ENCOUNTER),
    "spare": ("high_bar=0", "--task day --airframe f5j --by pace"),
    "top": ("top_bar=0", "--task club --by pace"),
    "way-out": ("way_out=0", "--task club --by pace"),
    "easing": ("easing=0.01", STRAIGHT),
    "dolphin": ("dolphin=0", STRAIGHT),
    "costs": ("turning=0@entry=0@line=0", "--task club --by battery"),
}

if __name__ == "__main__":
    if {"-h", "--help"} & set(sys.argv):
        print(f"{__doc__}\nThe ideas are {', '.join(IDEAS)}.")
        sys.exit()
    chosen = [word for word in sys.argv[1:] if word in IDEAS]
    flags = [word for word in sys.argv[1:] if word not in IDEAS]
    with tempfile.TemporaryDirectory() as folder:
        no_circles = Path(folder, "no-circles.param")
        no_circles.write_text("SOAR_VSPEED,9\n")
        for idea in chosen or IDEAS:
            without, flights = IDEAS[idea]
            words = [word.format(no_circles=no_circles) for word in flights.split()]
            print(f"\n== {idea}", flush=True)
            if status := main(["bench", "compare", "buzzard", f"buzzard@{without}", *words, *flags]):
                sys.exit(status)
