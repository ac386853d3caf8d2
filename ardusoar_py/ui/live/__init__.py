"""The live page. `feed` is filled by the flight, and `server` reads it from a thread of its own."""
