"""Finding the rows of a plan in a sheet, which may be headed and laid out as freely as the problem's tables."""

from collections.abc import Mapping

from lexfront.exact.errors import InputError
from lexfront.scenarios.tables.cells import folded
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.headers import header_of, roles_in
from lexfront.scenarios.tables.sheet import Sheet
from lexfront.scenarios.tables.surplus import drop_from_plan
from lexfront.scenarios.tables.table import Faults, Table
from lexfront.scenarios.tables.tableaux import flows_in_tableau

Known = Mapping[str, Mapping[str, str]]
"""For each column that tells variables apart, the problem's names under their folded forms."""


def plan_table(sheet: Sheet, known: Known, faults: Faults) -> Table:
    """The plan's rows, without totals and notes. A column that the problem leaves no choice in may be left out."""
    kind = "values" if "variable" in known else "flows"
    needed = [role for role, names in known.items() if len(names) > 1 or role in ("source", "destination", "variable")]
    found = _by_names(sheet.filled, known, roles_in(sheet, kind, Choices())) if kind == "flows" else {}
    try:
        header = header_of(sheet.filled, kind, Choices(columns=found))
    except InputError:
        if kind == "values" or (listing := flows_in_tableau(sheet.filled, known["destination"])) is None:
            raise
        sheet, header = listing, header_of(listing, kind, Choices())
    table = Table(sheet, needed, faults, header=header)
    columns = [column for role in known if (column := table.column(role)) is not None]
    drop_from_plan(table, columns, {name for names in known.values() for name in names})
    return table


def _by_names(sheet: Sheet, known: Known, settled: Mapping[str, int]) -> dict[str, str]:
    """For each role that no usual heading has `settled`, that of the only column that is mostly its names."""
    head = sheet.head()
    top = next((row for row, cells in enumerate(head) if sum(map(bool, cells)) > 2), len(head))
    found: dict[str, str] = {}
    for role in (role for role in known if role not in settled and top < len(head)):
        counts = {
            title: sum(folded(cells[column]) in known[role] for cells in head[top + 1 :] if column < len(cells))
            for column, title in enumerate(head[top])
            if title and title not in found.values() and column not in settled.values()
            and folded(title) not in ("point", "amount")
        }  # fmt: skip
        most = max(counts.values(), default=0)
        if 2 * most >= len(head) - top - 1 > 0 and len(best := [t for t, n in counts.items() if n == most]) == 1:
            found[role] = best[0]
    return found
