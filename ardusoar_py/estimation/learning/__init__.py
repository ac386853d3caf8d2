"""Learning the aircraft from ordinary flight."""
