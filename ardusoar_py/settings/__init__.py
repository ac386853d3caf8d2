"""The parameter table, its layers of values, and parameter files."""
