# ArduPilot's official SITL binary, which is built for x86-64 only, with the harness that flies it.
FROM python:3.11-slim-bookworm AS base

# Not checked against a checksum: see docs/try-it.md.
ADD https://firmware.ardupilot.org/Plane/stable-4.6.3/SITL_x86_64_linux_gnu/arduplane /usr/local/bin/arduplane
RUN chmod 755 /usr/local/bin/arduplane && useradd --create-home pilot && install -d -o pilot /src
WORKDIR /src
ENV PIP_CONSTRAINT=/src/constraints.txt

FROM base AS tests
RUN apt-get update && apt-get install -y --no-install-recommends mosquitto && rm -rf /var/lib/apt/lists/*
COPY --chown=pilot . .
RUN pip install --no-cache-dir --editable ".[test]"
USER pilot
ENTRYPOINT ["python", "-m", "pytest"]

FROM base AS flight
COPY pyproject.toml README.md constraints.txt ./
COPY params params
COPY ardusoar_py ardusoar_py
RUN pip install --no-cache-dir .
COPY sitl sitl
USER pilot
ENTRYPOINT ["python", "sitl/fly.py"]
