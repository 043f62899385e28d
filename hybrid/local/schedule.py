"""Giving time to whatever is gaining most."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

K = TypeVar("K")

_MEMORY = 0.4
"""After a poor turn, a kind of work is still expected to gain this share of what it did before."""
_LEAST_SHARE = 0.04
"""Of the best one's time. Even what gains nothing is tried again, since the others change what it starts from."""


@dataclass
class Account:
    """What one kind of work has cost and gained."""

    rate: float = 0.0
    """Gain in a second."""
    turns: int = 0
    barren: int = 0
    """Turns in a row with no gain."""
    last: float = 0.0
    """The time of its last turn."""
    size: float = 1.0


class Schedule(Generic[K]):
    """A kind's turn comes sooner in proportion to its rate. Each has a first turn, in the order given."""

    def __init__(self, kinds: Iterable[K]) -> None:
        self.accounts = {kind: Account() for kind in kinds}
        self.seconds = self.fruitful_seconds = 0.0

    @property
    def best_rate(self) -> float:
        return max(account.rate for account in self.accounts.values())

    @property
    def all_tried(self) -> bool:
        return all(account.turns for account in self.accounts.values())

    def is_stalled(self, turns: int) -> bool:
        """Whether every kind has had so many turns in a row for nothing."""
        return all(account.barren >= turns for account in self.accounts.values())

    def in_order(self, turn: float) -> list[K]:
        """The most overdue first. `turn` is how long the next takes."""
        best = self.best_rate or 1.0

        def overdue(kind: K) -> tuple[bool, float]:
            account = self.accounts[kind]
            share = (account.rate / best) ** 1.5 + _LEAST_SHARE
            return not account.turns, account.turns and share * (self.seconds - account.last + turn)

        return sorted(self.accounts, key=overdue, reverse=True)

    def book(self, kind: K, gain: float, seconds: float) -> None:
        """Early gains are far larger than late ones, so none is remembered as above what the others now make."""
        account = self.accounts[kind]
        others = max((other.rate for other in self.accounts.values() if other is not account), default=0.0)
        account.rate = max(gain / max(seconds, 1e-3), _MEMORY * min(account.rate, others))
        account.turns, account.barren = account.turns + 1, 0 if gain else account.barren + 1
        self.seconds += seconds
        self.fruitful_seconds += seconds * bool(gain)
        account.last = self.seconds
