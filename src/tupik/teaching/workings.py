"""What the teaching commands show, in the caller's own numbers. Stages count from 1, as in the paper."""

from dataclasses import dataclass, field

from tupik.model.instance import Number
from tupik.model.results import Packing
from tupik.model.status import Status


@dataclass(frozen=True)
class Choice:
    """One yes-or-no decision: to take so many `copies` of an item, or to give them back if negative."""

    position: int
    copies: int
    weight: Number
    value: Number


@dataclass(frozen=True)
class Control:
    """A dead end as the paper writes it: a digit for each choice, and those digits as the number ξ."""

    control: str
    xi: int
    weight: Number
    value: Number
    optimal: bool


@dataclass(frozen=True)
class State:
    """A value at a weight, after some stage. In a table, `taken` says that the stage's item is in it."""

    stage: int
    weight: Number
    value: Number
    taken: bool | None = None


@dataclass(frozen=True)
class Working:
    """How a method solved an instance. `choices` are in its order; the other lists are those it has.

    `settled` gives the copies of each item that are packed before the method starts, and `room` is
    the capacity that they leave. Weights and values in the lists do not include them.
    """

    packing: Packing
    room: Number
    settled: list[int]
    choices: list[Choice] = field(default_factory=list)
    controls: list[Control] = field(default_factory=list)
    states: list[list[State]] = field(default_factory=list)
    backward_pass: list[State] = field(default_factory=list)


@dataclass(frozen=True)
class Trial:
    """One method's run. If it cannot fit the instance, `packing` is None and `reason` says why.

    `status` is how the method itself ended, even if the packing that it fell back on proved optimal.
    `share` is its work over that of exhaustive search, if it finished.
    """

    method: str
    status: Status
    packing: Packing | None
    seconds: float | None = None
    share: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Line:
    """A row of the paper, as recomputed and as printed."""

    label: str
    computed: tuple[object, ...]
    printed: tuple[object, ...]

    @property
    def differs(self) -> bool:
        return self.computed != self.printed


@dataclass(frozen=True)
class Exhibit:
    """A table or figure of the paper. `columns` names the label, then each cell of a line."""

    name: str
    title: str
    columns: tuple[str, ...]
    lines: list[Line]
    remark: str = ""
