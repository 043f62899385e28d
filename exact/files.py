"""Reading text whatever its encoding, and writing files whole or not at all."""

import codecs
import itertools
import json
import os
import secrets
import shutil
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lexfront.exact.errors import InputError, InputWarning, located, shown
from lexfront.exact.limits import within_limit

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    """The file's content, if it is within the size limit."""
    try:
        with located(str(path)):
            within_limit("bytes", path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {_reason(error)}") from None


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
        warnings.warn(f"{path} is not UTF-8 and was read as Windows-1252; {advice}", InputWarning, stacklevel=2)
    return text


def read_json(path: Path) -> Any:
    """The file's JSON value. A key that occurs twice is an error, since one of its values would be lost."""
    text = read_text(path)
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
        place = _path_to(document, holder) or "the top level"
        raise InputError(f"{path}: duplicate key {shown(key)} in {place.lstrip('.')}")
    return document


def _path_to(value: Any, target: object) -> str | None:
    if value is target:
        return ""
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, child in children:
        if (rest := _path_to(child, target)) is not None:
            return (f"[{key}]" if isinstance(key, int) else f".{key}") + rest
    return None


def write_json(path: Path, document: Mapping[str, Any]) -> None:
    """Write JSON with each entry of a top-level list or object on a line of its own."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        for place, (key, value) in enumerate(document.items()):
            file.write(f"{',' if place else '{'}\n  {encode(key)}: ")
            if isinstance(value, dict) and value:
                file.write("{\n    " + ",\n    ".join(f"{encode(k)}: {encode(v)}" for k, v in value.items()) + "\n  }")
            elif isinstance(value, list) and value:
                file.write("[\n    " + ",\n    ".join(map(encode, value)) + "\n  ]")
            else:
                file.write(encode(value))
        file.write("\n}\n")


def require_writable(path: Path) -> None:
    """Refuse now a path that could not be written later, and leave nothing behind."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: cannot be written: it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path}: cannot be written: it is read-only")
        if not _is_device(path):
            draft = _draft(path.resolve())
            draft.touch()
            draft.unlink()
    except OSError as error:
        cause = _reason(error) if os.path.isdir(path.parent) else f"there is no folder {path.parent}"
        raise InputError(f"{path}: cannot be written: {cause}") from None


def keep_copy(path: Path) -> None:
    """Before a file that a user may have edited is replaced, copy it to a name that is free, and say so."""
    if os.path.isfile(path) and path.stat().st_size:
        names = (path.with_name(f"{path.name}{f'.{n}' * bool(n)}.bak") for n in itertools.count())
        copy = next(name for name in names if not name.exists())
        with replacing(copy) as draft:
            shutil.copyfile(path, draft)
        warnings.warn(f"the old {path} is kept as {copy.name}", InputWarning, stacklevel=2)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` only if the block finishes."""
    target = path.resolve()
    draft = _draft(target)
    try:
        if _is_device(path):
            yield path
            return
        try:
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {_reason(error)}") from None


def _is_device(path: Path) -> bool:
    """A pipe or a device is written to, never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _draft(path: Path) -> Path:
    return path.with_name(f".{path.stem[:60]}.{secrets.token_hex(4)}{path.suffix[:10]}")


def _reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
