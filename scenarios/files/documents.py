"""Checking the structure of a JSON document, with errors in the user's terms."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any, TypeVar

from lexfront.exact.errors import InputError, shown, unknown

if TYPE_CHECKING:
    from pydantic import TypeAdapter

T = TypeVar("T")


def require_format(document: Any, name: str, version: int) -> None:
    """Refuse a document that is not of this format, or is of a version that this release does not know."""
    found = document.get("format") if isinstance(document, dict) else None
    if found != name:
        raise InputError(f'not a {name} file: its "format" is {"missing" if found is None else shown(found)}')
    if document.get("version") != version or isinstance(document["version"], bool):
        raise InputError(f'"version" is {shown(document.get("version"))}, and this lexfront reads version {version}')


def validated(adapter: "TypeAdapter[T]", document: Any, keys: Collection[str] = ()) -> T:
    """The document, if it has the adapter's structure. `keys` are those to suggest for a misspelt one."""
    from pydantic import ValidationError

    try:
        return adapter.validate_python(document, strict=True)
    except ValidationError as error:
        details = error.errors(include_url=False)
    # A misspelt key is also a missing one; saying so twice does not help.
    misspelt = {detail["loc"][:-1] for detail in details if detail["type"] == "extra_forbidden"}
    faults = []
    for detail in details:
        place, kind = detail["loc"], detail["type"]
        if kind == "extra_forbidden":
            faults.append(_at(place[:-1]) + unknown("key", place[-1], keys))
        elif kind != "missing":
            wanted = detail["msg"].removeprefix("Input ").replace("a valid dictionary", "an object")
            faults.append(f"{_at(place)}{wanted}, not {shown(detail['input'])}")
        elif place[:-1] not in misspelt:
            faults.append(f"{_at(place[:-1])}the key {shown(place[-1])} is missing")
    raise InputError(*faults)


def _at(place: tuple[int | str, ...]) -> str:
    text = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
    return f"{text if text.isprintable() else shown(text)}: " if text else ""
