"""A season of flights: what is kept of each log, and what they show together."""
