"""Read a user's file: within a stated size, and as the text that its editor meant."""

import codecs
import re
from pathlib import Path

from hullproof.cases.errors import CaseError

MEGABYTE = 1_000_000

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_BYTES = 400  # at the start of a file, from which UTF-16 without a mark is recognised
_DOS_END_OF_FILE = "\x1a"


def read_bytes(path: Path, most_mb: int) -> bytes:
    """Return the content of a file, of which no more than the limit is ever read."""
    try:
        with path.open("rb") as file:
            raw = file.read(most_mb * MEGABYTE + 1)
    except FileNotFoundError:
        raise CaseError("no such file") from None
    except (OSError, ValueError) as error:
        raise CaseError(f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(raw) > most_mb * MEGABYTE:
        raise CaseError(f"the file is larger than the limit of {most_mb} MB")
    return raw


def decode(raw: bytes) -> str:
    """Return the text that an editor saved, with a line feed at the end of each line.

    It may be Unicode in any form, or else the Western Windows code page.
    """
    try:
        text = raw.decode(_unicode_form(raw))
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    if "\0" in text:
        raise CaseError("this is not a text file")
    return re.sub(r"\r\n?", "\n", text)


def _unicode_form(raw: bytes) -> str:
    """Return the name of the encoding in which the bytes are likeliest to be Unicode."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding
    # In UTF-16, one of the two bytes of each Latin letter is zero.
    sample = raw[:_SAMPLE_BYTES]
    if sample.count(0) <= len(sample) / 4:
        return "utf-8"
    zeros_come_second = sample[1::2].count(0) > sample[::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"
