"""An answer as bars, for a plot or the page to draw. Lengths are floats, and all words are ready to show."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from tupik.model.instance import Number
from tupik.report.rows import label_of
from tupik.tables.loaded import Loaded

MOST_BARS = 150
MOST_PIECES = 200
"""In one bar. The rest are drawn as one."""

_LONGEST = Fraction(10**200)  # which leaves a float room for sums and margins


class Piece(NamedTuple):
    start: float
    length: float
    name: str
    figure: str
    colour: int


class Bar(NamedTuple):
    """`length` is that of its outline, or 0 for none. `remark` stands after it."""

    label: str
    length: float
    pieces: list[Piece]
    remark: str = ""


class Profile(NamedTuple):
    """A resource's load from each of `times` on."""

    label: str
    capacity: float
    times: list[float]
    loads: list[float]


class Tick(NamedTuple):
    """A mark on the axis."""

    place: float
    label: str


class Check(NamedTuple):
    """The numbered things that a bar stands for, to be ticked off; and all its pieces, in words."""

    first: int
    last: int
    pieces: str


class Picture(NamedTuple):
    title: str
    bars: list[Bar]
    profiles: tuple[Profile, ...] = ()
    ticks: tuple[Tick, ...] = ()
    """With none, the axis has plain numbers."""
    checklist: tuple[Check, ...] = ()
    """For each bar, or for none."""

    @classmethod
    def of(cls, title: str, bars: Iterable[Bar], count: int, profiles: tuple[Profile, ...] = ()) -> "Picture":
        """With the first of `count` bars."""
        if count > MOST_BARS:
            title += f" (the first {MOST_BARS} of {count:,} rows)"
        return cls(title, list(islice(bars, MOST_BARS)), profiles)


def drawn(number: Number) -> float:
    """The number as a float that is safe to draw with."""
    return float(min(max(Fraction(number), -_LONGEST), _LONGEST))


def pieces_of(loaded: Loaded, copies: Iterable[tuple[int, int]], gap: Number = 0) -> list[Piece]:
    """The items' weights end to end, with a gap between. A negative one runs backwards."""
    pieces: list[Piece] = []
    start = 0.0
    undrawn = 0.0  # the length of the pieces past the most
    for item, count in copies:
        weight = loaded.weights.numbers[item]
        stride = drawn(weight) + drawn(gap)
        shown = min(count, MOST_PIECES - len(pieces))
        for _ in range(shown):
            figure = loaded.weights.notation.figure(weight)
            pieces.append(
                Piece(start, drawn(weight), name=label_of(loaded, item), figure=figure, colour=item)
            )
            start += stride
        undrawn += drawn(count - shown) * stride
    if undrawn:
        pieces.append(Piece(start, undrawn - drawn(gap), name="and more", figure="", colour=-1))
    return pieces


def one_bar(loaded: Loaded, copies: Mapping[int, int], total: Number, limit: Number, title: str) -> Picture:
    """A choice of items against its capacity, need or target."""
    show = loaded.weights.notation.show
    bar = Bar("", drawn(limit), pieces_of(loaded, copies.items()), f"{show(total)} of {show(limit)}")
    return Picture(title, [bar])
