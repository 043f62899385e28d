"""Keeping compiled kernels on disk. Whatever is wrong with the disk or its files costs only a new compilation.

Numba's own cache trusts its files, and looks at the kernel's file alone, though callees and constants from other files
are built into the code.
"""

import hashlib
import logging
import pickle
import re
import secrets
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import CompileResultCacheImpl
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

LOG = logging.getLogger("lexfront.compiling")

_IMPORT = re.compile(r"^[ \t]*(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)
_SEAL_SIZE = hashlib.sha256().digest_size


class KernelCache:
    """What a Numba dispatcher asks of its cache. Each signature has one file: a seal, and then the code.

    The seal is a digest of the sources and the code together, so stale and damaged files are alike never loaded.
    """

    def __init__(self, function: Callable[..., object]) -> None:
        self._function = function
        self._sources = _digest_of_sources(function.__module__)  # Now: an upgrade may replace them while we run.

    @cached_property
    def _format(self) -> Any:
        """Finds a folder that can be written, or raises."""
        return CompileResultCacheImpl(self._function)

    @property
    def cache_path(self) -> str:
        return str(self._format.locator.get_cache_path())

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled kernel, or None if it has to be compiled."""
        rtsys.initialize(context)  # All that machine code needs. Numba's registries take 0.2 s, and only to compile.
        try:
            stored = self._path(signature, context.codegen()).read_bytes()
            seal, code = stored[:_SEAL_SIZE], stored[_SEAL_SIZE:]
            if seal == self._seal(signature, code):
                return self._format.rebuild(context, pickle.loads(code))
        except Exception as error:
            LOG.debug("%s is not loaded: %r", self._function.__qualname__, error)
        _say_once("Compiling lexfront's inner loops. This takes some seconds, and later runs reuse them.")
        return None

    def save_overload(self, signature: Any, kernel: Any) -> None:
        try:
            if self._format.check_cachable(kernel):
                self._format.locator.ensure_cache_path()
                code = dumps(self._format.reduce(kernel))
                _store(self._path(signature, kernel.codegen), self._seal(signature, code) + code)
        except Exception as error:
            LOG.debug("%s is not kept: %r", self._function.__qualname__, error)
            _say_once(
                "The compiled code cannot be kept, so the next run compiles again. "
                "Set NUMBA_CACHE_DIR to a folder that can be written and has room."
            )

    def _path(self, signature: Any, codegen: Any) -> Path:
        """Machines and interpreters that share a folder have files of their own. A new version replaces the old."""
        target = repr((str(signature), codegen.magic_tuple(), sys.implementation.cache_tag))
        name = f"{self._function.__module__.rpartition('.')[2]}.{self._function.__name__}"
        return Path(self.cache_path, f"{name}.{hashlib.sha256(target.encode()).hexdigest()[:16]}.kernel")

    def _seal(self, signature: Any, code: bytes) -> bytes:
        tools = (numba.__version__, np.__version__, numba.config.BOUNDSCHECK)
        sources = [self._sources, _digest_of_sources("lexfront.exact.compiling", deep=False)]
        return hashlib.sha256(repr((tools, sources, list(_fields_in(signature)))).encode() + code).digest()


def _store(path: Path, content: bytes) -> None:
    """By way of a draft, so that another process never meets half a file and compiles for nothing."""
    draft = path.with_name(f".{secrets.token_hex(8)}.draft")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@cache
def _say_once(message: str) -> None:
    LOG.warning(message)


def _fields_in(types: Iterable[Any]) -> Iterator[object]:
    """The fields of named tuples among a kernel's arguments, which its module need not import."""
    for kind in getattr(types, "args", types):
        yield getattr(kind, "fields", None)
        yield from _fields_in(getattr(kind, "types", ()))


@cache
def _digest_of_sources(module: str, deep: bool = True) -> str:
    """A digest of the module, and if `deep`, of all in its own package that it imports, directly or not."""
    package, digest = module.partition(".")[0], hashlib.sha256()
    waiting, seen = [module], {module, "lexfront.exact.compiling"}
    while waiting:
        source = _source_of(waiting.pop())
        digest.update(source.encode())
        new = sorted({name for name in _imports_in(source) if deep and name.partition(".")[0] == package} - seen)
        waiting += new
        seen.update(new)
    return digest.hexdigest()


def _imports_in(source: str) -> Iterator[str]:
    """The names that may be modules. Imports are absolute throughout lexfront."""
    for parent, names, module in _IMPORT.findall(source):
        yield parent or module
        yield from (f"{parent}.{name}" for name in re.findall(r"\w+", names))


@cache
def _source_of(module: str) -> str:
    """The module's text, without importing it. Nothing if the name is not a module's."""
    package, *parts = module.split(".")
    # The nearest package that is loaded knows its folder, which need not lie inside its parent's.
    for known in range(len(parts), -1, -1):
        loaded = sys.modules.get(".".join([package, *parts[:known]]))
        for folder in getattr(loaded, "__path__", ()):
            stem = Path(folder, *parts[known:])
            for path in (stem / "__init__.py", stem.with_suffix(".py")):
                if path.is_file():
                    return path.read_text("utf-8")
    file = getattr(sys.modules.get(module), "__file__", None)
    return Path(file).read_text("utf-8") if file and Path(file).is_file() else ""
