"""A `Picture` as a plot."""

import warnings
from typing import Any

from tupik.report.pictures import Bar, Picture, Piece, Profile
from tupik.report.plots import figure
from tupik.report.words import safe

COLOURS = (
    *("#a6cee3", "#fdbf6f", "#b2df8a", "#cab2d6", "#fb9a99"),
    *("#ffed8f", "#8dd3c7", "#d9c3a5", "#f4cae4", "#bcd0f7"),
)
_INK = "#333333"

# In inches.
_WIDTH = 11.0
_BAR_HEIGHT = 0.5
_GANTT_BAR_HEIGHT = 0.3
_PROFILE_HEIGHT = 1.1
_TITLE_HEIGHT = 1

_MOST_PROFILES = 12
_THICKNESS = 0.76  # of a bar, as a share of its row
_AXIS = 1.14  # its length over the longest bar's, which leaves room for the remarks
_GANTT_AXIS = 1.22  # whose remarks may be two dates
_LETTERS = 150  # across the axis
_SHORTEST_NAME = 5  # with fewer letters, a name says nothing
_LONGEST_UPRIGHT = 7  # letters of a figure that fit across a bar


def draw(path: str, picture: Picture) -> None:
    """Bars from the top down, each piece with its name and figure where they fit; then the profiles."""
    profiles = picture.profiles[:_MOST_PROFILES]
    bars_height = max(len(picture.bars), 1) * (_GANTT_BAR_HEIGHT if picture.ticks else _BAR_HEIGHT)
    heights = [bars_height] + [_PROFILE_HEIGHT] * len(profiles)
    with warnings.catch_warnings(), figure(path, (_WIDTH, sum(heights) + _TITLE_HEIGHT)) as drawing:
        warnings.filterwarnings("ignore", "Glyph .* missing")
        panels = drawing.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)
        top, *others = panels[:, 0]
        _draw_bars(top, picture)
        for axes, profile in zip(others, profiles, strict=True):
            _draw_profile(axes, profile)


def _draw_bars(axes: Any, picture: Picture) -> None:
    bars = picture.bars
    ends = [0.0, *(bar.length for bar in bars)]
    for bar in bars:
        for piece in bar.pieces:
            ends += piece.start, piece.start + piece.length
    span = max(ends) - min(ends) or 1
    for row, bar in enumerate(bars):
        _draw_bar(axes, row, bar, span)
    axes.set_yticks(range(len(bars)), [safe(bar.label)[:40] for bar in bars])
    if picture.ticks:
        axes.set_xticks([tick.place for tick in picture.ticks], [safe(tick.label) for tick in picture.ticks])
        axes.tick_params(labelbottom=True)
    axis = _GANTT_AXIS if picture.ticks else _AXIS
    axes.set_xlim(min(ends), min(ends) + axis * span)
    axes.set_ylim(max(len(bars), 1) - 0.5, -0.5)
    axes.set_title(safe(picture.title), loc="left")
    axes.tick_params(left=False)
    axes.spines.left.set_visible(False)
    axes.grid(axis="x")


def _draw_bar(axes: Any, row: int, bar: Bar, span: float) -> None:
    place = row - _THICKNESS / 2, _THICKNESS
    if bar.length:
        outline = [(0, bar.length)]
        axes.broken_barh(outline, place, facecolor="white", edgecolor="#999999", hatch="////", linewidth=0.6)
    stretches = [(piece.start, piece.length) for piece in bar.pieces]
    colours = [COLOURS[piece.colour % len(COLOURS)] for piece in bar.pieces]
    axes.broken_barh(stretches, place, facecolor=colours, edgecolor=_INK, linewidth=0.6)
    for piece, colour in zip(bar.pieces, colours, strict=True):
        if piece.length == 0:  # a milestone
            axes.plot(piece.start, row, "D", color=colour, markeredgecolor=_INK, markersize=5, clip_on=False)
        else:
            _label_piece(axes, row, piece, span)
    end = max(bar.length, *(piece.start + max(piece.length, 0) for piece in bar.pieces), 0)
    axes.text(end + span / 100, row, safe(bar.remark), va="center", fontsize=8, color=_INK)


def _label_piece(axes: Any, row: int, piece: Piece, span: float) -> None:
    """The name over the figure; or, in a narrow piece, the figure alone and upright."""
    letters = int(_LETTERS * abs(piece.length) / span / _AXIS)
    is_upright = len(piece.figure) > letters
    if letters == 0 or (is_upright and len(piece.figure) > _LONGEST_UPRIGHT):
        return
    name = "" if is_upright else safe(_shortened(piece.name, letters))
    text = "\n".join(filter(None, [name, piece.figure]))
    centre = piece.start + piece.length / 2
    axes.text(centre, row, text, ha="center", va="center", fontsize=7, rotation=90 if is_upright else 0)


def _shortened(name: str, letters: int) -> str:
    if len(name) <= letters:
        return name
    return f"{name[: letters - 1]}…" if letters >= _SHORTEST_NAME else ""


def _draw_profile(axes: Any, profile: Profile) -> None:
    axes.fill_between(
        profile.times, profile.loads, step="post", color=COLOURS[0], edgecolor=_INK, linewidth=0.6
    )
    axes.axhline(profile.capacity, color="#b22222", linestyle="dashed", linewidth=1)
    axes.set(ylim=(0, 1.15 * profile.capacity or 1), yticks=[0, profile.capacity])
    axes.set_ylabel(safe(profile.label)[:30], rotation=0, ha="right", va="center")
    axes.grid(axis="x")
