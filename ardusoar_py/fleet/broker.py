"""Where the broker is, and how to get in. No message from here repeats a password, or text that may hold one."""

import codecs
import os
import ssl
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown

PORTS = {"mqtt": 1883, "mqtts": 8883}
USERNAME = "ARDUSOAR_MQTT_USERNAME"
PASSWORD = "ARDUSOAR_MQTT_PASSWORD"


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    tls: ssl.SSLContext | None = None
    username: str | None = field(default=None, repr=False)
    password: str | None = field(default=None, repr=False)

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.tls else 'mqtt'}://{host}:{self.port}"


def find_broker(url: str, login: Path | None = None, ca: Path | None = None, cert: Path | None = None) -> Broker:
    if "@" in url:
        raise UserError(
            "the --mqtt address holds a user name or password, which anyone on this computer could read. "
            f"Put them in a file for --mqtt-login, or in {USERNAME} and {PASSWORD}."
        )
    try:
        parts = urlsplit(url.strip())
        host, port = parts.hostname or "", PORTS[parts.scheme] if parts.port is None else parts.port
        host.encode("idna")
        if not (host and port and parts.scheme in PORTS) or parts.path.strip("/") or parts.query or parts.fragment:
            raise ValueError
    except (ValueError, KeyError):
        raise UserError("--mqtt takes mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS, and nothing more.") from None
    if parts.scheme == "mqtt" and (ca or cert):
        raise UserError("--mqtt-ca and --mqtt-cert are for TLS. Start the address with mqtts://.")
    return Broker(host, port, _tls(ca, cert) if parts.scheme == "mqtts" else None, *_credentials(login))


def _credentials(login: Path | None) -> tuple[str | None, str | None]:
    if login is None:
        username = os.environ.get(USERNAME) or None
        password = os.environ.get(PASSWORD) or None
        if password and not username:
            raise UserError(f"{PASSWORD} is set but {USERNAME} is not. Set both.")
        if not f"{username}{password}".isprintable():
            raise UserError(f"{USERNAME} or {PASSWORD} holds a line end or another unprintable character. Remove it.")
        return username, password
    try:
        with login.open("rb") as file:
            raw = file.read(4096)
        # Not `read_text`, which guesses at code pages and tidies dashes: a password must arrive as it is.
        text = raw.decode("utf-16" if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except OSError as error:
        raise UserError(f"cannot read {shown(login)}: {error.strerror}. Check the path to the login file.") from None
    except UnicodeError:
        raise UserError(f"{shown(login)} is not UTF-8 text. Save it as that.") from None
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(lines) != 2 or "\0" in text:
        raise UserError(f"{shown(login)} must have two lines: the user name, then the password.")
    return lines[0], lines[1]


def _tls(ca: Path | None, cert: Path | None) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=ca)
    except OSError as error:
        raise UserError(f"cannot use {ca} for --mqtt-ca: {error.strerror}. Give a PEM certificate.") from None
    try:
        if cert:
            context.load_cert_chain(cert, password="")  # With no password, OpenSSL would stop and ask for one.
    except OSError as error:
        cure = "Give one PEM file with the certificate and its unencrypted key."
        raise UserError(f"cannot use {cert} for --mqtt-cert: {error.strerror}. {cure}") from None
    return context
