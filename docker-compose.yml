# `docker compose up` flies ArduPlane SITL's glider with the service and a broker. Watch it on tcp:127.0.0.1:5760.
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
    command: ["run", "--connect", "udp:127.0.0.1:14551", "--mqtt", "mqtt://broker:1883", "--mqtt-name", "sitl"]
    network_mode: "service:sitl" # one loopback, as a wire between the two
    depends_on: [sitl, broker]
    stop_grace_period: 20s # to hand the aircraft back
    volumes:
      - flights:/data

  # Watch the flight with `mosquitto_sub -t 'ardusoar/v1/#' -v`.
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
