"""Soar until the first climb is over, and say what it gained.

ardusoar sim --speedup 10 &
python examples/with_asyncio.py tcp:127.0.0.1:5762
"""

import asyncio
import sys

import ardusoar_py


async def main(url: str) -> None:
    async with ardusoar_py.soar(url, parameters={"SOAR_VSPEED": 0.6}) as soaring:
        async for event in soaring.events():
            print(event.text, flush=True)
            if event.kind == "exit":
                print(f"Gained {event.data['gain']:.0f} m")
                break


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1] if len(sys.argv) > 1 else "tcp:127.0.0.1:5762"))
