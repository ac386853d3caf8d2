"""From samples to beliefs: lift, thermals, wind and the polar."""
