"""Writing files whole or not at all."""

import itertools
import os
import secrets
import shutil
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lexfront.exact.errors import InputError, InputWarning, reason
from lexfront.scenarios.files.json_text import pieces


class Locked(InputError):
    """A file could be written, but could not take the old one's place. Excel does that to the files it has open."""


def write_json(path: Path, document: Mapping[str, Any]) -> None:
    """Write JSON with each entry of a top-level list or object on a line of its own."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(pieces(dict(document)))
        file.write("\n")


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
        cause = reason(error) if os.path.isdir(path.parent) else f"there is no folder {path.parent}"
        raise InputError(f"{path}: cannot be written: {cause}") from None


def keep_copy(path: Path) -> None:
    """Before a file that a user may have edited is replaced, copy it to a name that is free, and say so."""
    if os.path.isfile(path) and path.stat().st_size:
        names = (path.with_name(f"{path.name}{f'.{n}' * bool(n)}.bak") for n in itertools.count())
        copy = next(name for name in names if not name.exists())
        with replacing(copy) as draft:
            shutil.copyfile(path, draft)
        warnings.warn(f"the old {path} is kept as {copy.name}", InputWarning, stacklevel=2)


def write_or_beside(path: Path, write: Callable[[Path], None]) -> Path:
    """Write to `path`; or if that is locked, to a free name beside it, and say so. Returns the path written."""
    try:
        write(path)
    except Locked as error:
        names = (path.with_stem(f"{path.stem}-{n}") for n in itertools.count(2))
        path = next(name for name in names if not os.path.lexists(name))
        write(path)
        warnings.warn(f"{error} The result is in {path} instead.", InputWarning, stacklevel=2)
    return path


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
            try:
                draft.replace(target)
            except OSError as error:
                raise Locked(f"{path}: cannot be replaced: {reason(error)}; is it open in another program?") from None
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {reason(error)}") from None


def _is_device(path: Path) -> bool:
    """A pipe or a device is written to, never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _draft(path: Path) -> Path:
    return path.with_name(f".{path.stem[:60]}.{secrets.token_hex(4)}{path.suffix[:10]}")
