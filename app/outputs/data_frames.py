"""Data frames. pandas is optional."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas


def data_frame(rows: Iterable[Sequence[object]]) -> "pandas.DataFrame":
    """A frame from a header and rows, indexed by the first column."""
    try:
        import pandas
    except ImportError:
        raise ImportError("a data frame needs pandas: pip install pandas") from None
    header, *body = rows
    index = pandas.Index([row[0] for row in body], name=str(header[0]))
    return pandas.DataFrame([row[1:] for row in body], index, list(map(str, header[1:])))
