"""Living within a telemetry radio: measuring it, and asking for no more than it carries."""
