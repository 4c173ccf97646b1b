"""An answer as bars, for a plot or the page to draw. Lengths are floats, and all words are ready to show."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from tupik.model.instance import Number
from tupik.report.rows import label_of
from tupik.tables.loaded import Loaded

MOST_BARS = 150
MOST_PIECES = 200
"""In one bar. The rest are drawn as one."""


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


class Picture(NamedTuple):
    title: str
    bars: list[Bar]
    profiles: tuple[Profile, ...] = ()

    @classmethod
    def of(cls, title: str, bars: Iterable[Bar], count: int, profiles: tuple[Profile, ...] = ()) -> "Picture":
        """With the first of `count` bars."""
        shown = [bar for _, bar in zip(range(MOST_BARS), bars, strict=False)]
        return cls(
            title + f" (the first {MOST_BARS} of {count:,} rows)" * (count > MOST_BARS), shown, profiles
        )


def drawn(number: Number) -> float:
    """The number as a float that is safe to draw with."""
    return float(min(max(Fraction(number), Fraction(-(10**200))), Fraction(10**200)))


def pieces_of(loaded: Loaded, copies: Iterable[tuple[int, int]], gap: Number = 0) -> list[Piece]:
    """The items' weights end to end, with a gap between. A negative one runs backwards."""
    pieces, start, rest = list[Piece](), 0.0, 0.0
    for item, count in copies:
        weight, own = loaded.weights.numbers[item], min(count, MOST_PIECES - len(pieces))
        for _ in range(own):
            pieces.append(
                Piece(
                    start, drawn(weight), label_of(loaded, item), loaded.weights.notation.show(weight), item
                )
            )
            start += drawn(weight) + drawn(gap)
        rest += drawn(count - own) * (drawn(weight) + drawn(gap))
    return pieces + [Piece(start, rest - drawn(gap), "and more", "", -1)] * (rest != 0)


def one_bar(loaded: Loaded, copies: dict[int, int], total: Number, limit: Number, title: str) -> Picture:
    """A choice of items against its capacity, need or target."""
    show = loaded.weights.notation.show
    return Picture(
        title, [Bar("", drawn(limit), pieces_of(loaded, copies.items()), f"{show(total)} of {show(limit)}")]
    )
