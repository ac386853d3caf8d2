"""Where, how high and how slowly we may fly."""
