from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.url import Address, parse_url


@pytest.mark.parametrize(
    ("url", "address"),
    [
        ("/dev/serial0,921600", ("serial", "/dev/serial0", 921600)),
        ("/dev/ttyUSB0", ("serial", "/dev/ttyUSB0", 57600)),
        ("/dev/ttyAMA0:115200", ("serial", "/dev/ttyAMA0", 115200)),
        ("/dev/serial/by-path/usb-0:1.2:1.0", ("serial", "/dev/serial/by-path/usb-0:1.2:1.0", 57600)),
        ("COM3, 57600", ("serial", "COM3", 57600)),
        ("udp:0.0.0.0:14550", ("udp", "0.0.0.0", 14550)),
        ("udpin:localhost:14550", ("udp", "localhost", 14550)),
        ("127.0.0.1:14550", ("udp", "127.0.0.1", 14550)),
        ("udpout:glider.local:14555", ("udpout", "glider.local", 14555)),
        (" TCP://127.0.0.1:5762 ", ("tcp", "127.0.0.1", 5762)),
        ("tcp:[::1]:5762", ("tcp", "::1", 5762)),
    ],
)
def test_spellings(url, address):
    assert parse_url(url) == Address(*address) == parse_url(str(Address(*address)))


@pytest.mark.parametrize(
    ("url", "cure"),
    [
        *[(url, "Write it like") for url in ("", "tcp:5762", "tcp:host", "http://host:80", "/dev/serial0,fast")],
        pytest.param("tcp:host:" + "9" * 5000, "Write it like", id="endless"),
        ("tcp:host:70000", "1 to 65535"),
        ("udp:host:0", "1 to 65535"),
        ("/dev/serial0,921", "921600"),
        ("tcp:127.0..1:5762", "not a host"),
        ("udp:127.0.0.256:14550", "not a host"),
        ("udpout:192.168.1:14550", "not a host"),
    ],
)
def test_mistakes_come_with_a_cure(url, cure):
    with pytest.raises(UserError, match=cure):
        parse_url(url)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.lists(st.sampled_from(["tcp", "udp", ":", "/", ",", ".", "[", "]", "9600", "a", " ", "é"])).map("".join))
def test_any_text_is_refused_or_survives_printing(text):
    address = None
    with suppress(UserError):
        address = parse_url(text)
    assert address is None or parse_url(str(address)) == address
