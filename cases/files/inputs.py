"""Reading a user's file: within a stated size, and as the text that its editor meant."""

import codecs
import re
from pathlib import Path

from hullproof.cases.errors import CaseError

MEGABYTE = 1_000_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path, most_mb: int) -> bytes:
    """The file, of which no more than the limit is ever read."""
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
    """Text as editors save it: Unicode in any form and with any line ends, or else the Western Windows code page."""
    encoding = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 4 * raw[:400].count(0) > len(raw[:400]):
        encoding = "utf-16-le" if raw[1:400:2].count(0) > raw[:400:2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise CaseError("this is not a text file")
    return re.sub(r"\r\n?", "\n", text)
