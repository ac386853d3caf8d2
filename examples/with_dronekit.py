"""A DroneKit script with soaring added in the three marked lines. It ends when a thermal has given 20 m.

ardusoar sim --speedup 10 &
python examples/with_dronekit.py tcp:127.0.0.1:5762
"""

import sys
import time

from ardusoar_py.dronekit import soar  # Step 1: import this before dronekit itself.

# isort: split
from dronekit import connect

vehicle = connect(sys.argv[1] if len(sys.argv) > 1 else "tcp:127.0.0.1:5762", wait_ready=["mode", "attitude"])
soaring = soar(vehicle, on_event=lambda event: print(event.text, flush=True))  # Step 2: start soaring.

entered_at = None
while True:
    time.sleep(0.1)
    height = vehicle.location.global_relative_frame.alt
    if vehicle.mode.name not in ("LOITER", "GUIDED"):
        entered_at = height
    elif entered_at is not None and height > entered_at + 20:
        break

soaring.stop()  # Step 3: hand the aircraft back.
print(f"Climbed from {entered_at:.0f} m to {height:.0f} m, and now in {vehicle.mode.name}")
vehicle.close()
