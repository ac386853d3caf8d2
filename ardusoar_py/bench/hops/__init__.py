"""Many short flights from shared starting states: comparing strategies, and fitting their tunables."""
