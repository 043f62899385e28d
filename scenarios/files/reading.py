"""Reading text whatever its encoding, and JSON with errors that name the place."""

import codecs
import gzip
import io
import json
import zlib
from pathlib import Path
from typing import Any

import orjson

from lexfront.exact.errors import InputError, located, reason, shown
from lexfront.exact.size_limits import within_limit, within_packing_limit
from lexfront.exact.transcript import warn
from lexfront.scenarios.files.progress import announce

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DIGITS_ALIKE = bytes.maketrans(b"123456789:,[-\t\r\n", b"0" * 9 + b" " * 7)
_LONG_INTEGER = b" " + b"0" * 19
"""With its digits made alike, the start of an integer that may not fit 64 bits."""
_LONGEST_PLACE = 120


def read_bytes(path: Path) -> bytes:
    """The file's content, unpacked if it is gzipped, if that is within the size limit."""
    try:
        with located(str(path)):
            within_limit("bytes", path.stat().st_size)
            data = path.read_bytes()
            return _unpacked(data, f"unpacking {path.name}") if data.startswith(b"\x1f\x8b") else data
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {reason(error)}") from None


def _unpacked(data: bytes, step: str) -> bytes:
    """The content is measured before any is kept, since a small file can unpack to more than memory holds."""
    try:
        with gzip.open(packed := io.BytesIO(data)) as stream:
            while stream.read(1 << 20):
                announce(step, packed.tell() / len(data))
                within_packing_limit(len(data), stream.tell())
            size = stream.tell()
            stream.seek(0)
            return stream.read(size)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("the gzip data are damaged or cut short") from None


def read_text(path: Path, encoding: str | None = None, *, code_pages: bool = False) -> str:
    """The file's text. A byte-order mark or valid UTF-8 decides; otherwise `encoding` does."""
    data = read_bytes(path)
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if marked is None and b"\0" in data[:2]:
        marked = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(marked or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        if marked or not code_pages:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"{path}: line {line} is not {marked or 'UTF-8'} text; save the file as UTF-8") from None
    try:
        text = data.decode(encoding or "cp1252")
    except (UnicodeDecodeError, LookupError):
        raise InputError(f"{path}: is neither UTF-8 nor {encoding or 'cp1252'}; name its --encoding") from None
    if encoding is None and any(c.isalpha() and not c.isascii() for c in text):
        advice = "if names look wrong, name its --encoding"
        warn(f"{path} is not UTF-8 and was read as Windows-1252; {advice}")
    return text


def read_json(path: Path) -> Any:
    """The file's JSON value. A key that occurs twice is an error, since one of its values would be lost."""
    announce(f"reading {path.name}", 0)
    text = read_text(path)
    if (document := plain_json(text.encode())) is not None:
        return document
    repeated: list[tuple[dict[str, Any], str]] = []

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs):
            keys = iter(result)
            repeated.append((result, next(key for key, _ in pairs if key != next(keys, None))))
        return result

    try:
        document = json.loads(text, object_pairs_hook=mapping)
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}, column {error.colno}: {error.msg}" if text.strip() else "the file is empty"
        raise InputError(f"{path}: not valid JSON: {cause}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: not usable JSON: it is nested too deeply or has an enormous number") from None
    if repeated:
        holder, key = repeated[-1]
        place = _path_to(document, holder).lstrip(".") or "the top level"
        place = place if len(place) <= _LONGEST_PLACE else f"...{place[-_LONGEST_PLACE:].lstrip('.')}"
        raise InputError(f"{path}: duplicate key {shown(key)} in {place}")
    return document


def plain_json(data: bytes) -> Any:
    """The value by the quick parser. None if that refuses it, or may have lost a repeated key or an
    integer's digits."""
    if b"\\u003" in data or _LONG_INTEGER in data.translate(_DIGITS_ALIKE):
        return None
    try:
        document = orjson.loads(data)
        # Every key has its colon. Those inside strings are written again as they were, since none was escaped.
        return document if orjson.dumps(document).count(b":") == data.count(b":") else None
    except (orjson.JSONDecodeError, orjson.JSONEncodeError):
        return None


def _path_to(document: Any, target: object) -> str:
    """Found without recursion, since the parser may go deeper than Python's own functions can."""
    waiting = [(document, "")]
    while waiting:
        value, place = waiting.pop()
        if value is target:
            return place
        for key, child in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(child, dict | list):
                waiting.append((child, place + (f"[{key}]" if isinstance(key, int) else f".{key}")))
    return ""
