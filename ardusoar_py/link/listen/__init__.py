"""What the autopilot tells us, as facts."""
