"""Columns that two spaces or more part, so that a cell may hold single ones."""

import re
from itertools import islice, pairwise

from tupik.formats.samples import SAMPLE_WIDTH, most
from tupik.tables import limits
from tupik.tables.kinds import is_figure
from tupik.tables.layout import is_wordy
from tupik.tables.names import count_names
from tupik.tables.spellings import is_number
from tupik.tables.table import Row

_GAP = re.compile(r"[ \t]{2,}|\t")
_GUTTER = re.compile("(?<=x)  +")  # in a line that has an x wherever any line has ink
_NARROWEST_HEADER = 3  # two words with a gap between them are too little to vouch for ragged rows


def aligned_rows(lines: list[str], top: list[str], body: list[str]) -> list[Row] | None:
    """The rows, if the text is in aligned columns. `top` is its first lines, and `body` those with digits."""
    sample = [_GAP.split(line) for line in body]
    if not most([len(row) > 1 for row in sample]):
        return None
    if any(_holds_several_numbers(cell) for row in sample for cell in row):
        return None

    width = max(map(len, sample))
    header = _header(top, width)
    if header is None:
        is_regular = all(len(row) == width for row in sample)
        has_numbers = any(is_figure(cell) for row in sample for cell in row)
        if not (is_regular and has_numbers) or _has_crowded_header(top, body, width):
            return None
    elif any(len(row) != len(header) for row in sample):
        # Some cells may be empty, and then only their place in the line tells which.
        rows = _fixed_width_rows(lines, len(header))
        if rows:
            return rows
    return [tuple(_GAP.split(line.strip())) for line in lines]


def _holds_several_numbers(cell: str) -> bool:
    """Whether single spaces part cells too."""
    words = cell.split()
    return len(words) > 1 and all(map(is_number, words)) and not is_number(cell)


def _header(top: list[str], width: int) -> Row | None:
    """The first line of words that gaps part into as many cells as any row has."""
    for row in map(_GAP.split, top):
        if len(row) >= max(width, _NARROWEST_HEADER) and is_wordy(row):
            return row
    return None


def _has_crowded_header(top: list[str], body: list[str], width: int) -> bool:
    """Whether the first line of words names the columns, but with single spaces between some."""
    heading = next((line for line in top if is_wordy([line]) and line not in body), "")
    words = heading.split()
    return len(_GAP.split(heading)) < width <= len(words) and count_names(words, ()) > 1


def _fixed_width_rows(lines: list[str], width: int) -> list[Row] | None:
    """The rows, if blank gutters run down between all the columns. A line with no gap stays whole."""
    cuts = _cuts(lines)
    if len(cuts) + 1 != width:
        return None
    gapped_lines = (line for line in lines if _GAP.search(line.strip()))
    if any(line[cut - 1 : cut + 1].strip() for line in gapped_lines for cut in cuts):
        return None  # further down, a cell reaches into a gutter

    spans = list(pairwise([0, *cuts, None]))
    rows: list[Row] = []
    for line in lines:
        if _GAP.search(line.strip()):
            rows.append(tuple(line[start:end].strip() for start, end in spans))
        else:
            rows.append((line,))
    return rows


def _cuts(lines: list[str]) -> list[int]:
    """Where to cut each line: after the first space of each gutter that runs down the first lines."""
    top = list(islice(filter(_GAP.search, map(str.rstrip, lines)), limits.SAMPLE_ROWS))
    length = min(max(map(len, top)), SAMPLE_WIDTH)
    ink = ""
    for position in range(length):
        is_inked = any(line[position : position + 1].strip() for line in top)
        ink += "x" if is_inked else " "
    return [gutter.start() + 1 for gutter in _GUTTER.finditer(ink)]
