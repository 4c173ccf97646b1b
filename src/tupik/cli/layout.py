"""Reports as lines of plain text: quick at any length, and never cutting a number short."""

import re
import sys
import textwrap
from collections.abc import Iterable, Sequence

from tupik.cli.console import terminal_width
from tupik.report.blocks import Block, Cell, Grid, Heading, Sentence, cell_text
from tupik.report.words import safe

_GAP = "  "
_INDENT = "  "
_ONE_CELL_EACH = re.compile("[ -\u02ff\u0370-\u0482]*")  # Latin, Greek and Cyrillic letters
_WIDEST_SENTENCE = 100
_NARROWEST_TEXT = 12
_WIDEST_TEXT = 200  # in a file or a pipe
_WIDEST_PADDING = 60  # so that one huge number does not widen every row


def lines_of(blocks: Iterable[Block]) -> list[str]:
    """The lines of a report, made safe."""
    lines: list[str] = []
    last = None
    for block in blocks:
        if last is not None and _are_apart(last, block):
            lines.append("")
        if isinstance(block, Grid):
            lines += _grid_lines(block)
        elif isinstance(block, Sentence):
            lines += _sentence_lines(block)
        else:
            lines.append(f"## {safe(block.text)}" if block.is_major else safe(block.text))
        last = block
    return lines


def _are_apart(above: Block, below: Block) -> bool:
    """An empty line parts all blocks but a heading and its table, and the sentences of one section."""
    if isinstance(above, Sentence) and isinstance(below, Sentence):
        return below.starts_section
    return not (isinstance(above, Heading) and isinstance(below, Grid))


def _sentence_lines(sentence: Sentence) -> list[str]:
    """Wrapped at spaces only, to fit the terminal."""
    text = safe(str(sentence.text))
    if sentence.is_one_line:
        return [text]
    indent = _INDENT if sentence.is_item else ""
    return textwrap.wrap(
        text,
        width=min(terminal_width() or _WIDEST_SENTENCE, _WIDEST_SENTENCE),
        initial_indent=indent,
        subsequent_indent=2 * indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _grid_lines(grid: Grid) -> list[str]:
    """
    >>> print(*_grid_lines(Grid(["Item", "Value"], [["Tent", 120], ["Map", 5]], ["Total", 125])), sep="\\n")
    Item   Value
    -----  -----
    Tent     120
    Map        5
    -----  -----
    Total    125
    """
    rows = [grid.header, *grid.rows]
    if grid.footer:
        rows.append(grid.footer)
    cells = list(zip(*rows, strict=True))
    columns = [list(map(_printed, column)) for column in cells]
    widths = [max(map(_width, column)) for column in columns]

    # On a terminal too narrow for the table, the widest text is shortened. The last column may just run on.
    texts = [place for place in range(len(columns) - 1) if place in grid.left]
    for place in sorted(texts, key=lambda place: -widths[place]):
        room = _room_for(place, widths)
        if room < widths[place]:
            columns[place] = _shortened(columns[place], cells[place], room)
            widths[place] = max(map(_width, columns[place]))
    widths = [width if place in texts else min(width, _WIDEST_PADDING) for place, width in enumerate(widths)]

    padded = [_padded(column, widths[place], place in grid.left) for place, column in enumerate(columns)]
    lines = [_GAP.join(row).rstrip() for row in zip(*padded, strict=True)]
    rule = _GAP.join("-" * width for width in widths)
    if grid.footer and grid.rows:
        lines.insert(-1, rule)
    lines.insert(1, rule)
    return lines


def _room_for(place: int, widths: list[int]) -> int:
    screen = terminal_width()
    if not screen:
        return _WIDEST_TEXT
    others = sum(widths) - widths[place] + len(_GAP) * (len(widths) - 1)
    return max(screen - others, _NARROWEST_TEXT)


def _printed(cell: Cell) -> str:
    """A cell as it will be printed, so that it is measured with the escapes that the encoding needs."""
    text = cell_text(cell)
    if text.isascii():
        return text
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _width(text: str) -> int:
    if text.isascii() or _ONE_CELL_EACH.fullmatch(text):
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _shortened(texts: list[str], cells: Sequence[Cell], room: int) -> list[str]:
    from rich.cells import set_cell_size

    return [
        set_cell_size(text, room - 3) + "..." if isinstance(cell, str) and _width(text) > room else text
        for text, cell in zip(texts, cells, strict=True)
    ]


def _padded(column: list[str], width: int, is_left: bool) -> list[str]:
    if is_left:
        return [text + " " * (width - _width(text)) for text in column]
    return [" " * (width - _width(text)) + text for text in column]
