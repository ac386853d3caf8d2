"""Text files as people save them: any encoding, any line ends, and numbers typed in any country."""

import codecs
import csv
import re
from pathlib import Path

from ardusoar_py.errors import UserError

MOST_BYTES = 2_000_000
MOST_LINES = 20_000  # A whole vehicle has under 2000 parameters.
LARGEST = 3.4e38  # A float32 holds no more.

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Word processors and web pages bring odd spaces and minus signs, and DOS ends a file with Ctrl-Z.
_PLAIN = {0xA0: " ", 0x202F: " ", 0x2009: " ", 0x2212: "-", 0x2013: "-"}
_UNSEEN = {0xFEFF: "", 0x200B: "", 0x1A: ""}
_NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")
# It would pass for a comment, and a fence would lose a corner.
_BROKEN_CELL = re.compile(r"[^#]*(#(DIV/0!|N/A\b|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|ERROR!))")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def read_text(path: Path, what: str) -> str:
    return plain(read_as_written(path, what))


def plain(text: str) -> str:
    """With the spaces and minus signs of a keyboard. It is not for paths, which must stay as they were written."""
    return text.translate(_PLAIN)


def read_as_written(path: Path, what: str) -> str:
    try:
        with open(path, "rb") as file:
            raw = file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", "no file can have that name")
        raise UserError(f"cannot read {shown(path)}: {reason}. Check the path to the {what}.") from None
    if len(raw) > MOST_BYTES:
        raise UserError(f"{shown(path)} is over {MOST_BYTES / 1e6:g} MB, the limit for a {what}. Check the path.")
    text = decode(raw)
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise UserError(f"{shown(path)} is a workbook or an archive, not a {what}. Save it as plain text or CSV.")
    if len(re.findall("[\x00-\x08\x0e-\x19]", text[:4096])) > 8:
        raise UserError(f"{shown(path)} is not text, so it is not a {what}. Check the path.")
    return text.translate(_UNSEEN)


def decode(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding, "replace")
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        high_bytes = raw[start:4096:2]
        low_bytes = raw[1 - start : 4096 : 2]
        if high_bytes.count(0) - low_bytes.count(0) > 0.6 * len(high_bytes):  # Padding has zeros in both.
            return raw.decode(encoding, "replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeError:  # What we act on is ASCII, so which code page it is matters only to comments and names.
        return raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")


def split_lines(text: str, source: str) -> list[str]:
    """Unlike `splitlines`, this counts lines as an editor does, and cannot end a comment early."""
    lines = re.split("\r{0,2}\n|\r", text, maxsplit=MOST_LINES)
    if len(lines) > MOST_LINES and lines[-1]:
        raise UserError(f"{source} has over {MOST_LINES} lines, which is the limit. Check the path.")
    for number, line in enumerate(lines, 1):
        if cell := _BROKEN_CELL.match(line):
            raise UserError(f"{source}, line {number}: {cell[1]} is a spreadsheet's error. Put the value in its place.")
    return lines


def cells_of(line: str, delimiter: str) -> list[str]:
    """A spreadsheet's row, with its quotes undone."""
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        return []


def shown(text: object, most: int = 200) -> str:
    """A user's text, made safe for a terminal."""
    whole = str(text)
    clean = "".join(c if c.isprintable() else " " if c == "\t" else "?" for c in whole[:most])
    return clean + "..." * (len(whole) > most)


def one_line(text: str) -> str:
    """A user's text, made safe for a line of a file that we write."""
    return "".join(character if character.isprintable() else " " for character in text)


def looks_like_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def may_be_thousands(text: str) -> bool:
    return bool(_GROUPED.fullmatch(text))


def read_number(text: str, place: str, decimal_commas: bool = False) -> float:
    """`decimal_commas` says that the file has them elsewhere, so that its 1.000 may be a thousand."""
    if re.fullmatch("0[xX][0-9a-fA-F]{1,8}", text):
        return float(int(text, 16))
    if not looks_like_number(text):
        raise UserError(f"{place}: '{shown(text, 40)}' is not a number. Write a plain one, such as 0.7 or 1200.")
    value = float(text.replace(",", "."))
    if may_be_thousands(text) and ("," in text or decimal_commas):
        raise UserError(f"{place}: {text} could be {value:g} or {value * 1000:.0f}. Write the one you mean.")
    if abs(value) > LARGEST:
        raise UserError(f"{place}: {shown(text, 40)} is too large for an autopilot to hold. Correct it.")
    return value
