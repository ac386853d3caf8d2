"""Plain physics and frozen types. SI units; north, east and up; angles in radians, clockwise from north."""
