"""Parameter, mission and fence files."""
