"""The tables of a folder, a workbook or a single CSV file, by name."""

from collections.abc import Container, Sequence
from pathlib import Path

from lexfront.exact.errors import InputError, reason
from lexfront.scenarios.tables.books import Book
from lexfront.scenarios.tables.cells import folded
from lexfront.scenarios.tables.continuation import joined, numbered_after
from lexfront.scenarios.tables.delimited import read_csv
from lexfront.scenarios.tables.sheet import Sheet

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")


class Shelf:
    """Named sheets or files. Each is read once, when it is first asked for."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self.path, self._encoding = path, encoding
        self._read: dict[str, Sheet] = {}
        try:
            files = sorted(path.iterdir()) if path.is_dir() else [path]
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {reason(error)}") from None
        files = [file for file in files if file.suffix.lower() in TABLE_SUFFIXES]
        stems = [file.stem for file in files]
        self._files = {file.stem if stems.count(file.stem) == 1 else file.name: file for file in files}
        self._book = None if files or path.is_dir() else Book(path)
        self.names = self._book.names if self._book else list(self._files)
        self.hidden = self._book.hidden if self._book else set()
        self.kind = "sheet" if self._book else "CSV file"

    def sheet(self, name: str) -> Sheet:
        if name not in self._read:
            self._read[name] = self._book.sheet(name) if self._book else read_csv(self._files[name], self._encoding)
        return self._read[name]

    def stem(self, name: str) -> str:
        """The name without a file's suffix."""
        return name if self._book else self._files[name].stem

    def parts(self, name: str) -> list[str]:
        """This sheet, and those in which its table may go on."""
        return [name, *(numbered_after(self.names, name) if self._book else ())]

    def table(self, name: str) -> Sheet:
        return joined(*map(self.sheet, self.parts(name)))


def read_sheet(path: Path, preferred: Sequence[Container[str]], encoding: str | None) -> Sheet:
    """One table: a CSV file, or the sheet of a workbook that has the most preferred name, or else its first."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder; name one file")
    shelf = Shelf(path, encoding)
    return shelf.table(next((n for words in preferred for n in shelf.names if folded(n) in words), shelf.names[0]))
