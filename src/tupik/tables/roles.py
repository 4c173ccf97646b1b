"""What a job wants of a sheet. The reader is handed this, and never knows the job's name."""

from dataclasses import dataclass, replace
from enum import Enum, auto


class Need(Enum):
    """The numbers that a file must supply, which also settle how a bare line of numbers is parted."""

    KNAPSACK = auto()  # a value and a weight for each item
    WEIGHTS = auto()  # one size for each item
    AMOUNTS = auto()  # one amount for each item, which may be a debit or a credit


class Benchmarks(Enum):
    """The benchmark formats of bare numbers that a file may be taken for, unasked."""

    NONE = auto()
    KNAPSACKS = auto()
    PROJECTS = auto()


@dataclass(frozen=True)
class Duty:
    """The part that one column of numbers plays in a job."""

    word: str
    """The trade's word for it."""
    setting: str
    """The setting that names the column."""
    dimension: str | None = None
    """What the word measures: "money", "points", or a unit's dimension. None if it suits any."""
    vocabulary: tuple[str, ...] = ()
    """Entries of the vocabulary, surest first, whose words mark the column before all others."""
    is_optional: bool = False


@dataclass(frozen=True)
class Standing:
    """What a row may say of itself, for a job to leave it out unasked."""

    sections: tuple[str, ...] = ("any",)
    """Those of the vocabulary's `standing` that the job heeds."""
    may_hold_a_choice: bool = False
    """Whether the job chooses rows, so that ticks may be the outcome of an earlier choice."""


@dataclass(frozen=True)
class Roles:
    """A job's columns of numbers, under the knapsack's names, and its one limit."""

    need: Need
    weight: Duty
    value: Duty | None = None
    capacity: Duty | None = None
    """The limit that a file may state, unless the job takes none from it."""
    benchmarks: Benchmarks = Benchmarks.KNAPSACKS
    counts_pieces: bool = False
    """Whether a row is some like things of one size, so that a quantity is expected, and totals beside it."""
    marks: str | None = None
    """The vocabulary's entry for a column that labels the rows even if it has digits."""
    settles_invoices: bool = False
    """Whether the amount wanted is what is still open, and of each invoice once."""
    standing: Standing = Standing()

    def with_optional_capacity(self) -> "Roles":
        """The same roles, for a use that takes the file's capacity if it has a usable one."""
        return replace(self, capacity=self.capacity and replace(self.capacity, is_optional=True))


_WEIGHT = Duty("weight", "weight")
_CAPACITY = Duty("capacity", "capacity")

KNAPSACK = Roles(Need.KNAPSACK, _WEIGHT, Duty("value", "value"), _CAPACITY)
"""For the library and for teaching, which speak of values and weights."""

WEIGHTS = Roles(Need.WEIGHTS, _WEIGHT, capacity=_CAPACITY)
"""For dead ends, which have no values."""

AMOUNTS = Roles(Need.AMOUNTS, Duty("amount", "weight"))
"""For a plain list of numbers."""
