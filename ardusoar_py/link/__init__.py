"""MAVLink: bytes to messages, messages to samples, and orders to commands. Only `transport` does I/O."""
