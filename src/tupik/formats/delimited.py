"""CSV and its kin. The separator is settled from the shape of the first lines, and never cuts a number."""

import re
from collections import Counter
from itertools import islice

from tupik.formats import pasted
from tupik.formats.quoting import split_rows, split_sample
from tupik.model.errors import InputError
from tupik.tables import limits, marks, units
from tupik.tables.kinds import is_figure, is_mistyped
from tupik.tables.layout import is_wordy, tabulate
from tupik.tables.names import count_names
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Need
from tupik.tables.spellings import COMMA, POINT, forms_of, is_number
from tupik.tables.table import Row, Table, quoted

SPACE = " "

_NAMED = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "bar": "|", "space": SPACE}
_DECLARATION = re.compile(r'\n*"?sep=([^"\n])"?[,;\t ]*(?=\n|\Z)', re.I)
_FILLED_LINE = re.compile(r"^[ \t,;|]*+[^\n]+", re.M)
_QUOTED_LINE = re.compile(r'"((?:[^"\n]|"")*)"[,;]*')
_LEADING_ZERO = re.compile(r",0[0-9]")
_EMPHASIS = re.compile(r"(\*\*|__|\*|`)(.+)\1")
_MARKDOWN_RULE = re.compile(r"^[ |]*:?-+:? *\|[-:| ]*$", re.M)
_SIZE_AND_PATH = re.compile(r"[0-9][0-9.,]*[BKMGT]?i?\t[^\t]+")
_SAMPLE_WIDTH = 2000


def parse(text: str, file: str, options: ReadOptions, need: Need) -> list[Table]:
    """The one table in `text`."""
    table = Table(file, (), [], ())
    separator = _asked_separator(options)
    if declared := _DECLARATION.match(text):
        separator, text = (
            separator or declared[1],
            text[: declared.end()].count("\n") * "\n" + text[declared.end() :],
        )
    if "│" in text:
        text = re.sub("[┌┬┐├┼┤└┴┘]", "─", text).replace("│", "|")
    top = _top(text)
    if _is_quoted_whole(top):
        text = re.sub(f"(?m)^{_QUOTED_LINE.pattern}$", lambda line: line[1].replace('""', '"'), text)
        table.remark("each line is in quotes as a whole, and is read without them")
        top = _top(text)
    table.separator = separator or _firm_separator(top) or _comma_or_space(top, table, options, need)
    if table.separator == SPACE:
        return [pasted.parse(text, table, options, need)]
    is_markdown = table.separator == "|" and _MARKDOWN_RULE.search("\n".join(top))
    table.rows, table.lines = split_rows(
        _MARKDOWN_RULE.sub("", text) if is_markdown else text, table.separator, file
    )
    if table.separator == "|":
        _unframe(table, bool(is_markdown))
    if all(map(_SIZE_AND_PATH.fullmatch, top)) and not any(
        is_number(line.partition("\t")[2]) for line in top if line.partition("\t")[0].isdigit()
    ):
        table.holds_sizes = any(line.partition("\t")[0][-1].isalpha() or "/" in line for line in top)
    return [pasted.loose_list(table, options, need) or tabulate(table, options)]


def _asked_separator(options: ReadOptions) -> str | None:
    if options.separator is None:
        return "\t" if options.format == "tsv" else None
    separator = _NAMED.get(options.separator.lower(), options.separator)
    if len(separator) != 1 or separator in '"\n\r':
        raise InputError(
            "--separator must be one character, or comma, semicolon,"
            f" tab, bar or space; not {quoted(separator)}"
        )
    return separator


def _top(text: str) -> list[str]:
    return [found[0][:_SAMPLE_WIDTH] for found in islice(_FILLED_LINE.finditer(text), limits.SAMPLE_ROWS)]


def _is_quoted_whole(top: list[str]) -> bool:
    """Whether a spreadsheet has saved each line of a table as one cell."""
    inner = [found[1] for found in map(_QUOTED_LINE.fullmatch, top) if found]
    return (
        len(inner) == len(top) > 0
        and all(re.search("[,;\t]", line) for line in inner)
        and not any(map(is_number, inner))
    )


def _firm_separator(top: list[str]) -> str | None:
    """The one of tab, semicolon and bar that parts most lines with digits, unless they only stand
    inside cells.
    """
    sample, best, most = "\n".join(top), None, 0
    for separator in (one for one in "\t;|" if one in sample):
        rows = split_sample(sample, separator)
        body = [row for row in rows if any(map(str.isdigit, "".join(row)))] or rows
        parted = [row for row in body if len(row) > 1]
        numeric = any(is_figure(cell) for row in parted for cell in row)
        headed = any(len(row) > 1 and is_wordy(row) and count_names(row, ()) > 1 for row in rows)
        if (2 * len(parted) > len(body) or (headed and numeric)) and (numeric or not _has_numbers(sample)):
            by_commas = split_sample(sample, ",")
            if (
                len(by_commas[0]) > 1 == len(rows[0])
                and count_names(by_commas[0], ()) > 1
                and not headed
                and _has_numbers(sample)
            ):
                continue
            if (
                regular := Counter(map(len, (row for row in rows if len(row) > 1))).most_common(1)[0][1]
            ) > most:
                best, most = separator, regular
    return best


def _has_numbers(sample: str) -> bool:
    """Whether commas would part numbers from most lines."""
    rows = split_sample(sample, ",")
    return 2 * sum(len(row) > 1 and any(map(is_figure, row)) for row in rows) >= len(rows)


def _comma_or_space(top: list[str], table: Table, options: ReadOptions, need: Need) -> str:
    """Whether commas part the cells, or only stand in numbers and names."""
    rows = split_sample("\n".join(top), ",")
    body = [row for row in rows if any(map(str.isdigit, "".join(row)))] or rows
    parted = [row for row in body if len(row) > 1]
    well_named = any(len(row) > 1 and count_names(row, options.columns) > 1 for row in rows)
    if well_named or not parted or 2 * len(parted) < len(body):
        return "," if well_named else SPACE
    width = Counter(map(len, parted)).most_common(1)[0][0]
    lines = [line for line in top if "," in line and (body is rows or any(map(str.isdigit, line)))]
    inside = [
        [word for word in line.split() if "," in word.strip(",") and _is_numeral(word.strip(","))]
        for line in lines
    ]
    headings = [line for line in top if not any(map(is_figure, re.split("[, ]", line)))]
    if any(_parts_names(line, width, all(inside) and need is not Need.KNAPSACK) for line in headings):
        return ","
    if any("," not in line and count_names([line], options.columns) for line in headings):
        return SPACE
    bare = list(map(_has_bare_comma, lines, inside))
    glued = any(is_bare and ", " not in line for is_bare, line in zip(bare, lines, strict=True))
    if 2 * sum(bare) > len(lines) or (glued and len(parted) == len(body)):
        return "," if any(is_figure(cell) for row in parted for cell in row) or body is rows else SPACE
    if top[0] in headings or {len(row) for row in body} != {width}:
        return SPACE
    return _between_digits(lines, [word for words in inside for word in words], table, options, need, width)


def _is_numeral(word: str) -> bool:
    return bool(forms_of(word) or forms_of(word.strip("()"))) or is_mistyped(word)


def _parts_names(line: str, width: int, in_numbers: bool) -> bool:
    """Whether a line is a header with commas. Above `12,50`, `Sum, EUR` is one name and its unit."""
    (row,) = split_sample(line, ",") or [()]
    has_unit = (
        len(row) == 2 and units.is_known(row[1].strip()) and not (len(row[1]) == 1 and row[1].isalpha())
    )
    return len(row) == width and not (in_numbers and (", " in line or has_unit))


def _has_bare_comma(line: str, numbers: list[str]) -> bool:
    """Whether a comma stands outside the line's numbers. Beside one, `Smith, John` is only a name."""
    for number in numbers:
        line = line.replace(number, "")
    return bool(re.search(r",(?! )", line) if numbers else "," in line)


def _between_digits(
    lines: list[str], numbers: list[str], table: Table, options: ReadOptions, need: Need, width: int
) -> str:
    """Every line has the same commas, all between digits, as in `12,50` or `Rent 1,200`."""
    named = any(len(line.split()) > 1 for line in lines)
    forms = [forms_of(number) or forms_of(number.strip("()")) for number in numbers]
    grouped = all(POINT in both for both in forms)
    is_one_number = any(form.currency or form.word for both in forms for form in both.values())
    is_one_number |= all("  " in line.strip() for line in lines)
    is_one_number |= any(
        units.is_known(word) and not word.isalpha() for line in lines for word in line.split()
    )
    if is_one_number or (
        named and grouped and options.last_numbered <= len(lines[0].split()) and need is not Need.KNAPSACK
    ):
        table.advice = ", or --separator comma if the comma parts two columns" * (not is_one_number)
        return SPACE
    if need is Need.KNAPSACK:
        return SPACE if len(numbers) > len(lines) else ","
    if any(map(_LEADING_ZERO.search, numbers)) and options.last_numbered < 2:
        return SPACE
    if options.decimal:
        fits = all(marks.given(options.decimal) in both for both in forms)
        return SPACE if fits and (named or options.last_numbered < 2) else ","
    if options.columns:
        return "," if any(column != "1" for column in options.columns) else SPACE
    if len(lines) == 1 and not named and width > 2:
        return ","
    if any(POINT in number for number in numbers) or not all(COMMA in both or grouped for both in forms):
        return SPACE
    cells: Row = lines[0].split(",")
    raise InputError(
        f"{table.source}: a line like {quoted(lines[0].strip())} could"
        f" hold the number {quoted(numbers[0])}, or the"
        f" cells {' and '.join(quoted(cell.strip()) for cell in cells)};"
        f" give --decimal {'point or --decimal ' * grouped}comma"
        f" for the first, or --separator comma {f'--weight {width} ' * (not named)}for the second"
    )


def _unframe(table: Table, is_markdown: bool) -> None:
    """Remove Markdown's emphasis, and count the last line of a database's output as what it is."""
    if is_markdown:
        plain = ([_EMPHASIS.sub(r"\2", cell.strip()) for cell in row] for row in table.rows)
        table.rows = list(map(tuple, plain))
    table.rows = (
        [() if len(row) == 1 and re.fullmatch(r"\d+ rows? in set.*", row[0]) else row for row in table.rows]
        if len(table.rows[-1]) == 1
        else table.rows
    )
