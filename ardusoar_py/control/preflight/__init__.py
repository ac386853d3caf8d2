"""The preflight list. `check` prints it; `run` will not soar on a no-go."""
