"""A `Picture` as a plot."""

import warnings
from typing import Any

from tupik.report.pictures import Bar, Picture, Profile
from tupik.report.plots import figure
from tupik.report.text import safe

COLOURS = (
    "#a6cee3",
    "#fdbf6f",
    "#b2df8a",
    "#cab2d6",
    "#fb9a99",
    "#ffed8f",
    "#8dd3c7",
    "#d9c3a5",
    "#f4cae4",
    "#bcd0f7",
)

_WIDTH, _BAR, _PROFILE = 11.0, 0.5, 1.1  # inches
_LETTERS = 150  # across the axes
_INK = "#333333"


def draw(path: str, picture: Picture) -> None:
    """Bars from the top down, each piece with its name and figure where they fit; and below them the
    profiles.
    """
    bars, profiles = picture.bars, picture.profiles[:12]
    heights = [max(len(bars), 1) * (_BAR * 0.6 if profiles else _BAR), *[_PROFILE] * len(profiles)]
    ends = [
        0.0,
        *(bar.length for bar in bars),
        *(end for bar in bars for one in bar.pieces for end in (one.start, one.start + one.length)),
    ]
    span = max(ends) - min(ends) or 1
    with warnings.catch_warnings(), figure(path, (_WIDTH, sum(heights) + 1)) as drawing:
        warnings.filterwarnings("ignore", "Glyph .* missing")
        axes, *others = drawing.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[
            :, 0
        ]
        for row, bar in enumerate(bars):
            _draw_bar(axes, row, bar, span)
        axes.set_yticks(range(len(bars)), [safe(bar.label)[:40] for bar in bars])
        axes.set(xlim=(min(ends), min(ends) + 1.14 * span), ylim=(max(len(bars), 1) - 0.5, -0.5))
        axes.set_title(safe(picture.title), loc="left")
        axes.tick_params(left=False)
        axes.spines.left.set_visible(False)
        axes.grid(axis="x")
        for own, profile in zip(others, profiles, strict=True):
            _draw_profile(own, profile)


def _draw_bar(axes: Any, row: int, bar: Bar, span: float) -> None:
    place = row - 0.38, 0.76
    if bar.length:
        axes.broken_barh(
            [(0, bar.length)], place, facecolor="white", edgecolor="#999999", hatch="////", linewidth=0.6
        )
    colours = [COLOURS[piece.colour % len(COLOURS)] for piece in bar.pieces]
    axes.broken_barh(
        [piece[:2] for piece in bar.pieces], place, facecolor=colours, edgecolor=_INK, linewidth=0.6
    )
    for piece in bar.pieces:
        room = int(_LETTERS * abs(piece.length) / span / 1.14)
        name = safe(
            piece.name if len(piece.name) <= room else f"{piece.name[: room - 1]}…" if room > 4 else ""
        )
        if piece.length == 0:
            axes.plot(piece.start, row, "D", color=_INK, markersize=4, clip_on=False)
        elif len(piece.figure) <= 7 or len(piece.figure) <= room:
            is_upright = len(piece.figure) > room
            text = "\n".join(filter(None, ["" if is_upright else name, piece.figure])) if room else ""
            axes.text(
                piece.start + piece.length / 2,
                row,
                text,
                ha="center",
                va="center",
                fontsize=7,
                rotation=90 * is_upright,
            )
    end = max(bar.length, *(piece.start + max(piece.length, 0) for piece in bar.pieces), 0)
    axes.text(end + span / 100, row, safe(bar.remark), va="center", fontsize=8, color=_INK)


def _draw_profile(axes: Any, profile: Profile) -> None:
    axes.fill_between(
        profile.times, profile.loads, step="post", color=COLOURS[0], edgecolor=_INK, linewidth=0.6
    )
    axes.axhline(profile.capacity, color="#b22222", linestyle="--", linewidth=1)
    axes.set(ylim=(0, 1.15 * profile.capacity or 1), yticks=[0, profile.capacity])
    axes.set_ylabel(safe(profile.label)[:30], rotation=0, ha="right", va="center")
    axes.grid(axis="x")
