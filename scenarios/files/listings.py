"""Reading a JSON document whose bulk is one long list, which `write_json` gave a line for each entry.

Entries are parsed only as they are asked for, so they are never all in memory.
"""

import secrets
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from lexfront.scenarios.files.reading import plain_json, read_bytes, read_json

_START, _END = b"    {", b"}"


class Listing(Sequence[Any]):
    """The entries. At a line that is not plain JSON, `read_json` takes over, and words any error."""

    def __init__(self, path: Path, key: str, lines: list[bytes]) -> None:
        self._path, self._key, self._lines = path, key, lines

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, place: int | slice) -> Any:
        if isinstance(place, slice):
            lines = self._lines[place]
            entries = plain_json(b"[%b]" % b",".join(lines))
            return entries if entries is not None and len(entries) == len(lines) else self._whole[place]
        return self[place : place + 1 or None][0]

    @cached_property
    def _whole(self) -> Any:
        return read_json(self._path)[self._key]


def read_listing(path: Path, key: str) -> Any:
    """As `read_json`, but the document's list under `key` may be a `Listing`."""
    if not path.is_file():  # A pipe can be read only once.
        return read_json(path)
    data, opening, mark = read_bytes(path), b'\n  "%b": ' % key.encode(), secrets.token_hex(8).encode()
    start = data.find(opening + b"[\n" + _START) + len(opening)
    if start >= len(opening) and (stop := data.find(b"\n  ]", start)) > 0:
        document, lines = (
            plain_json(b'%b"m%b"%b' % (data[:start], mark, data[stop + 4 :])),
            data[start + 2 : stop].split(b",\n"),
        )
        whole = all(line.startswith(_START) and line.endswith(_END) and b"\n" not in line for line in lines)
        if whole and isinstance(document, dict) and document.get(key) == f"m{mark.decode()}":
            return document | {key: Listing(path, key, lines)}
    del data
    return read_json(path)
