# `docker compose up` flies ArduPlane SITL's glider with the service. Watch it on tcp:127.0.0.1:5760.
services:
  sitl:
    build:
      context: .
      dockerfile: sitl/Dockerfile
      target: flight
    platform: linux/amd64
    init: true
    command: ["--speedup", "${SPEEDUP:-1}", "--service-port", "14551", "--listen", "0.0.0.0:5760"]
    ports:
      - "127.0.0.1:5760:5760"

  ardusoar:
    build: .
    init: true
    command: ["run", "--connect", "udp:127.0.0.1:14551"]
    network_mode: "service:sitl" # one loopback, as a wire between the two
    depends_on: [sitl]
    stop_grace_period: 20s # to hand the aircraft back
    volumes:
      - flights:/data

  # For `ardusoar demo --fleet 4 --mqtt mqtt://127.0.0.1:1883`. Other containers reach it as mqtt://broker:1883.
  broker:
    image: eclipse-mosquitto:2
    ports:
      - "127.0.0.1:1883:1883"
    volumes:
      - ./mqtt/mosquitto.conf:/mosquitto/config/mosquitto.conf:ro

  # `docker compose run --rm --build tests` runs the tests that need SITL.
  tests:
    profiles: [tests]
    build:
      context: .
      dockerfile: sitl/Dockerfile
      target: tests
    platform: linux/amd64
    init: true
    command: ["-m", "sitl"]
    network_mode: none

volumes:
  flights:
