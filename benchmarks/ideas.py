"""What each of Buzzard's ideas is worth: `bench compare` against a copy without it, in a task that calls on it.

python benchmarks/ideas.py [IDEA ...] [FLAG ...]

The flags go to `ardusoar bench compare`. An idea is worth having where the verdict is "better".
"""

import sys

from ardusoar_py.cli import main

IDEAS = {  # the tunables that are set to zero, the task, and the measure
    "swing": ("swing", "core", "motor"),
    "widening": ("widening", "core", "motor"),
    "graze": ("graze", "encounter", "motor"),
    "spare": ("high_bar", "day", "pace"),
    "top": ("top_bar", "day", "pace"),
    "costs": ("turning entry line", "day", "motor"),
    "dolphin": ("dolphin", "day", "motor"),
    "hope": ("hope_low hope_safe", "field", "motor"),
    "upwind": ("upwind", "field", "motor"),
}

if __name__ == "__main__":
    if {"-h", "--help"} & set(sys.argv):
        print(f"{__doc__}\nThe ideas are {', '.join(IDEAS)}.")
        sys.exit()
    chosen = [word for word in sys.argv[1:] if word in IDEAS]
    flags = [word for word in sys.argv[1:] if word not in IDEAS]
    for idea in chosen or IDEAS:
        names, task, measure = IDEAS[idea]
        without = "".join(["buzzard", *(f"@{name}=0" for name in names.split())])
        print(f"\n== {idea}", flush=True)
        if status := main(
            ["bench", "compare", "buzzard", without, "--task", task, "--by", measure, "--airframe", "all", *flags]
        ):
            sys.exit(status)
