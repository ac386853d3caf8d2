"""What a log shows once the flight is over: its climbs, its polar, and what to change."""
