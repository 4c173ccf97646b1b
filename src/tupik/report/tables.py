"""Tables as lines of plain text: quick at any length, and never cutting a number short."""

import re
import sys
from collections.abc import Container, Iterable, Sequence

from tupik.model.decimals import number_text
from tupik.model.instance import Instance, Number
from tupik.report.console import terminal_width
from tupik.report.text import Laid, safe

Cell = str | Number

_GAP = "  "
_ONE_CELL_EACH = re.compile("[ -\u02ff\u0370-\u0482]*")  # Latin, Greek and Cyrillic letters
_NARROWEST_TEXT = 12
_WIDEST_TEXT = 200
_WIDEST_PADDING = 60


def table(
    header: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    footer: Sequence[Cell] | None = None,
    left: Container[int] = (0,),
) -> list[str]:
    """The lines of a table, made safe. Columns in `left` align left, and the others right.

    On a terminal too narrow for the table, the widest text is shortened.

    >>> print(*table(["Item", "Value"], [["Tent", 120], ["Map", 5]], ["Total", 125]), sep="\\n")
    Item   Value
    -----  -----
    Tent     120
    Map        5
    -----  -----
    Total    125
    """
    cells = [header, *rows, *([footer] if footer else [])]
    columns = [[_text(cell) for cell in column] for column in zip(*cells, strict=True)]
    head, *body = zip(*columns, strict=True)
    foot, sides = body.pop() if footer else None, [place in left for place in range(len(head))]
    widths = [max(map(_width, column)) for column in columns]
    texts = [place for place in range(len(columns) - 1) if place in left]
    screen = terminal_width()
    for place in sorted(texts, key=lambda place: -widths[place]):
        room = screen - sum(widths) + widths[place] - len(_GAP) * len(widths[1:]) if screen else _WIDEST_TEXT
        if (room := max(room, _NARROWEST_TEXT)) < widths[place]:
            names = zip(columns[place], cells, strict=True)
            columns[place] = [
                _shortened(text, room) if isinstance(row[place], str) else text for text, row in names
            ]
            widths[place] = max(map(_width, columns[place]))
    widths = [width if place in texts else min(width, _WIDEST_PADDING) for place, width in enumerate(widths)]
    padded = [_padded(column, widths[place], place in left) for place, column in enumerate(columns)]
    lines = [_GAP.join(row).rstrip() for row in zip(*padded, strict=True)]
    rule = _GAP.join("-" * width for width in widths)
    if footer and len(lines) > 2:
        lines.insert(-1, rule)
    lines.insert(1, rule)
    return Laid.lines(lines, {"header": head, "rows": body, "footer": foot, "left": sides})


def item_name(instance: Instance, position: int) -> str:
    """An item's name, or else its number, counted from 1."""
    return (instance.labels is not None and instance.labels[position]) or f"item {position + 1}"


def _text(cell: Cell) -> str:
    """A cell as it will be printed, so that it is measured with the escapes that the encoding needs."""
    if not isinstance(cell, str):
        return number_text(cell)
    if cell.isascii():
        return safe(cell)
    encoding = sys.stdout.encoding or "utf-8"
    return safe(cell).encode(encoding, "backslashreplace").decode(encoding)


def _width(text: str) -> int:
    if text.isascii() or _ONE_CELL_EACH.fullmatch(text):
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _shortened(text: str, room: int) -> str:
    from rich.cells import set_cell_size

    return text if _width(text) <= room else set_cell_size(text, room - 3) + "..."


def _padded(column: list[str], width: int, left: bool) -> list[str]:
    if left:
        return [text + " " * (width - _width(text)) for text in column]
    return [" " * (width - _width(text)) + text for text in column]
