"""Plans as text. Those of a front share most of their values, so each distinct one is written once."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

import numpy as np
import orjson

from lexfront.exact.arrays import Floats, Ints, widest
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.numbers.bulk import format_lists
from lexfront.exact.size_limits import LARGEST_NUMBER
from lexfront.exact.solving.plans import Plan, in_blocks
from lexfront.scenarios.files.json_text import Encoded, quoted
from lexfront.scenarios.files.progress import announce

T = TypeVar("T")


def written(plans: Sequence[Plan], write: Callable[[Ints, Floats], Sequence[T]]) -> Iterator[list[T]]:
    """For each plan, what `write` gives for its variables and their values."""
    done = 0
    for block in in_blocks(plans):
        announce("writing plans", done / len(plans))
        firsts, codes = _distinct(block.variables, block.values)
        texts = np.fromiter(write(block.variables[firsts], block.values[firsts]), object, firsts.size)[codes].tolist()
        starts, done = block.starts.tolist(), done + len(block)
        yield from (texts[start:stop] for start, stop in pairwise(starts))


def json_variables(problem: Problem, plans: Sequence[Plan]) -> Iterator[Encoded]:
    """Each plan's variables as a JSON object."""
    declared = problem.variables

    def write(variables: Ints, values: Floats) -> list[str]:
        whole = declared.integer[variables] & (widest(np.abs(values)) <= LARGEST_NUMBER)
        fuzzy, texts = declared.declared_fuzzy[variables], np.empty(variables.size, dtype=object)
        texts[whole], texts[~whole] = _whole_lists(values[whole]), format_lists(values[~whole])
        return [
            f"{quoted(declared.names[v])}: {f'[{text}]' if is_fuzzy else text.partition(',')[0]}"
            for v, text, is_fuzzy in zip(variables.tolist(), texts.tolist(), fuzzy.tolist(), strict=True)
        ]

    return (Encoded("{}", [entries] if entries else []) for entries in written(plans, write))


def _whole_lists(table: Floats) -> list[str]:
    """As `format_lists`, with no decimal points."""
    text = orjson.dumps(table.round().astype(np.int64, order="C"), option=orjson.OPT_SERIALIZE_NUMPY)
    return text[2:-2].decode().split("],[") if len(table) else []


def _distinct(variables: Ints, values: Floats) -> tuple[Ints, Ints]:
    """Entries that stand for all, and each entry's place among them. A mixture sorts equal ones together."""
    mixture = variables + values @ np.sqrt(np.arange(values.shape[1]) + np.pi)
    order = np.argsort(mixture)
    ordered, fresh = values.take(order, axis=0), np.diff(variables[order], prepend=-1) != 0
    for parameter in ordered.T:
        fresh[1:] |= parameter[1:] != parameter[:-1]
    codes = np.empty(order.size, dtype=np.int64)
    codes[order] = fresh.cumsum() - 1
    return order[fresh], codes
