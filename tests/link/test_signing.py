"""With a key set, only frames signed with it count."""

import hashlib

import pytest

from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.codec import Codec, read_key
from ardusoar_py.link.wire.mavlink import mav

KEY, NOW = hashlib.sha256(b"thermals").digest(), 1.8e9


def item(number):
    return mav.MAVLink_mission_current_message(number)


def test_bad_frames_are_ignored_and_do_not_disturb_good_ones():
    good, ours = Codec(1, 1, KEY, NOW), Codec(key=KEY, now=NOW)
    wrong_and_later, unsigned = Codec(1, 1, bytes(32), NOW + 1e6), Codec(1, 1)
    first = good.encode(item(1))
    frames = [first, wrong_and_later.encode(item(90)), unsigned.encode(item(91)), good.encode(item(2)), first]
    stream = b"".join([*frames, good.encode(item(3))])
    assert [m.seq for byte in stream for m in ours.decode(bytes([byte]))] == [1, 2, 3]
    assert ours.unsigned == 2


def test_pymavlink_accepts_our_signature_even_if_our_clock_is_unset():
    ours, theirs = Codec(key=KEY, now=0), mav.MAVLink(None)
    theirs.signing.secret_key, theirs.signing.timestamp = KEY, int((NOW - 1420070400) * 1e5)
    assert list(ours.decode(Codec(1, 1, KEY, NOW).encode(item(1))))
    assert theirs.decode(bytearray(ours.encode(item(7)))).get_signed()


@pytest.mark.parametrize(
    "text", [b"thermals\n", b"\xef\xbb\xbfthermals\r\n", "thermals".encode("utf-16"), KEY.hex().encode()]
)
def test_key_file(tmp_path, text):
    (tmp_path / "key").write_bytes(text)
    assert read_key(tmp_path / "key") == KEY


@pytest.mark.parametrize("text", [b"", b"two\nlines", b"\x80\x81"])
def test_file_that_is_no_key(tmp_path, text):
    (tmp_path / "key").write_bytes(text)
    with pytest.raises(UserError, match="not a signing key"):
        read_key(tmp_path / "key")
