"""The priorities, weights and concessions of objectives, as a JSON model keeps them."""

from collections.abc import Mapping, Sequence
from typing import Any

from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.modelling.objectives import Preference
from lexfront.exact.numbers.notation import real
from lexfront.exact.settings import require_positive


def preference_entries(preference: Preference | None) -> dict[str, Any]:
    """The keys that an objective's entry gains."""
    if preference is None:
        return {}
    entries = {"priority": preference.priority, "weight": preference.weight}
    concede = list(preference.concede) if isinstance(preference.concede, tuple) else preference.concede
    return {**entries, "concede": concede} if concede else entries


def preferences_from(objectives: Sequence[Mapping[str, Any]]) -> dict[str, Preference]:
    """The preferences of those objectives that state any."""
    found = {}
    for entry in objectives:
        if entry.keys() & {"priority", "weight", "concede"}:
            weight, concede = entry.get("weight", 1.0), entry.get("concede", 0.0)
            with located(f"objective {shown(entry['name'])}"):
                require_positive("the weight", weight, zero=True)
                with located("concede"):
                    concede = tuple(concede) if isinstance(concede, list) else concede
                    amount_and_share(concede)
                with located("priority"):
                    found[entry["name"]] = Preference(real(entry.get("priority", 0.0)), real(weight), concede)
    return found


def amount_and_share(concede: float | str | tuple[float | str, ...]) -> tuple[float, float]:
    """The largest amount and the largest share that a concession names."""
    parts = [amount_or_share(part) for part in (concede if isinstance(concede, tuple) else (concede,))]
    amount, share = (max((size for size, kind in parts if kind == wanted), default=0.0) for wanted in (False, True))
    return amount, share


def amount_or_share(value: float | str) -> tuple[float, bool]:
    """A number of at least zero, and whether it was a percentage, which is then a share of 1."""
    number: object = value
    relative = isinstance(value, str) and value.strip().endswith("%")
    if isinstance(value, str):
        try:
            number = float(value.strip().removesuffix("%"))
        except ValueError:
            raise InputError(f"{shown(value)} is neither a number nor a percentage such as 2%") from None
    require_positive("it", number, zero=True)
    return real(number) / (100 if relative else 1), relative
