"""The error that bad input raises, and help in wording it."""

import difflib
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice

_MOST_SHOWN = 20


class InputError(ValueError):
    """Input that cannot be used. Each entry of `faults` is one line that names a place and a cause."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        hidden = len(self.faults) - _MOST_SHOWN
        return "\n".join([*self.faults[:_MOST_SHOWN], *([f"... and {hidden} more"] if hidden > 0 else [])])


class InputWarning(UserWarning):
    """Input that was used, on an assumption that the user should know of."""


class Caveat(InputWarning):
    """A limit to what any plan of the problem promises. The command line says it last, beside the plans."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` before every fault raised inside the block."""
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{place}: {fault}" for fault in error.faults)) from None


def shown(value: object) -> str:
    """A user's value, quoted, on one short line."""
    text = repr(value)
    return text if len(text) <= 70 else text[:67] + "..."


def unknown(what: str, name: object, known: Collection[str]) -> str:
    """Say that `name` is not among `known`, with the likeliest meaning or the choices."""
    folded = {choice.casefold(): choice for choice in islice(known, 5000)}
    close = difflib.get_close_matches(str(name).casefold(), folded, n=1)
    if close:
        return f"unknown {what} {shown(name)}; did you mean {shown(folded[close[0]])}?"
    choices = f"; choose from {', '.join(map(shown, known))}" if 0 < len(known) <= 8 else ""
    return f"unknown {what} {shown(name)}{choices}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 8) -> str:
    """Names in a sentence."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def all_shown(values: Iterable[object], most: int = 8) -> str:
    """A user's values in a sentence, each quoted."""
    return listed(list(map(shown, values)), most)


def the_named(noun: str, names: Sequence[str], most: int = 8) -> str:
    """Names after their noun, which is plural if they are several."""
    return f"the {noun}{'s' * (len(names) > 1)} {listed(names, most)}"


def reason(error: OSError) -> str:
    """The system's words for why a file cannot be used."""
    return (error.strerror or str(error)).lower()
