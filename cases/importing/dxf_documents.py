"""Open a DXF file with ezdxf, as CAD programs, editors and scripts write one."""

import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hullproof.cases.errors import CaseError
from hullproof.cases.files.inputs import decode

_BYTE_ORDER_MARKS = (b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf")
_HEAD_BYTES = 20  # a zero among these shows UTF-16
_TAIL_BYTES = 2000  # in which the end of the file must be marked
_LONGEST_QUOTE = 100  # letters of ezdxf's own message
_LOST_CURVE = re.compile(r"(Removed|Deleted).*\b(ELLIPSE|SPLINE|LWPOLYLINE|POLYLINE|INSERT)\b")
# The entities that came after R12, each with the name of its subclass.
_LATER_ENTITIES = {b"LWPOLYLINE": b"Polyline", b"SPLINE": b"Spline", b"ELLIPSE": b"Ellipse"}
_VERSION_TAGS = b"9\n$ACADVER\n1\nAC1015\n"  # R2000


@contextmanager
def reading_dxf() -> Iterator[None]:
    """Silence ezdxf's log, and turn whatever it raises on a damaged file into a CaseError."""
    logger = logging.getLogger("ezdxf")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    except CaseError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {str(error)[:_LONGEST_QUOTE]}"
        raise CaseError(f"not a readable DXF file ({cause})") from None
    finally:
        logger.setLevel(level)


def open_document(raw: bytes) -> Any:
    """Return the ezdxf document in these bytes, or refuse one that has lost any of its curves."""
    from ezdxf import recover
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    if raw.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(binary_tags_loader(raw))
    if re.match(rb"AC\d{4}", raw):
        raise CaseError("this is a DWG file; save it as DXF")
    if raw.startswith(_BYTE_ORDER_MARKS) or b"\n" not in raw or b"\0" in raw[:_HEAD_BYTES]:
        raw = decode(raw).encode()
    if not re.search(rb"\n\s*EOF\b", raw[-_TAIL_BYTES:]):
        raise CaseError("not a whole DXF file: it does not end with EOF")
    trimmed = b"\n".join(line.strip() for line in raw.strip().splitlines())
    document, audit = recover.read(io.BytesIO(_with_version(trimmed)))
    for fix in audit.fixes:
        if _LOST_CURVE.search(fix.message):
            raise CaseError(f"the drawing is damaged: {fix.message}")
    return document


def _with_version(raw: bytes) -> bytes:
    """Return the file with a version and subclass markers, if it needs them and has none.

    Scripts write later entities without either, and ezdxf would take such a file for R12.
    """
    if b"$ACADVER" in raw or not any(kind in raw for kind in _LATER_ENTITIES):
        return raw
    if b"AcDb" not in raw:
        for kind, subclass in _LATER_ENTITIES.items():
            entity_start = rb"(\n *0\r?\n%s\r?\n)" % kind
            raw = re.sub(entity_start, rb"\g<1>100\nAcDbEntity\n100\nAcDb%s\n" % subclass, raw)
    if header := re.search(rb"\nHEADER\r?\n", raw):
        return raw[: header.end()] + _VERSION_TAGS + raw[header.end() :]
    return b"0\nSECTION\n2\nHEADER\n" + _VERSION_TAGS + b"0\nENDSEC\n" + raw
