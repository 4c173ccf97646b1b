"""What the parts of a cut list are made of, and how its unused columns bear on a plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from tupik.jobs import checks
from tupik.model.containers import Plan
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.report.caveats import Caveat
from tupik.tables import bearings, looks
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role, role_of, words_of
from tupik.tables.table import Table, quoted
from tupik.tables.vocabulary import folded, mentions, phrases

_MOST_MIXED = 3  # columns to ask about at once, the likeliest first

_WIDEST_BOARD = Fraction(1, 8)
"""Of the stock's length. Boards are narrower, even a 2x12 of 8 feet; a wider part is cut from a sheet."""


def is_cut(loaded: Loaded) -> bool:
    """Whether the rows may be parts to cut, and not things to put in bins."""
    return loaded.dimension not in ("mass", "volume", "data", "money", "time", "days", "weeks", "clock")


def material_columns(loaded: Loaded) -> list[int]:
    """The unused columns that are named as a material, a profile, a diameter or a thickness."""
    if not is_cut(loaded):
        return []
    return [column for column in _unused(loaded) if names_a_material(loaded.whole_table, column)]


def names_a_material(table: Table, column: int) -> bool:
    """Whether a name says that and nothing else, unlike `Timber volume` or `Hole dia`."""
    if not bearings.is_called(table, column, "bearing.material"):
        return False
    idle = phrases("bearing.beside_material") | phrases("names.fillers") - {"total", "unit"} | _stages()
    words = [word for word in words_of(table.header[column]) if word not in idle]
    if not all(mentions(word, "bearing.material") or not word.isascii() for word in words):
        return False
    if bearings.is_called(table, column, "names.cost", "names.mass", "names.length", "bearing.notes"):
        return False
    if table.has_figures(column):
        return bearings.is_called(table, column, "bearing.gauge") or bearings.has_few_entries(table, column)
    # A section with no size is a part of the work.
    return words != ["section"] or any(map(str.isdigit, "".join(table.sample(column))))


def _names_a_substance(table: Table, column: int) -> bool:
    """Beside such a column, headings name assemblies. Beside a mere gauge, they may name materials."""
    return names_a_material(table, column) and not bearings.is_called(table, column, "bearing.gauge")


def _stages() -> frozenset[str]:
    return phrases("trade.raw") | phrases("trade.finished")


def doubts_of(loaded: Loaded, plan: Plan, longest: Number, grouped_by: Sequence[int]) -> Iterator[Caveat]:
    """For one group's plan, whose longest stock is given."""
    table = loaded.table
    yield from _count_as_length(loaded)
    yield from checks.of_any_job(loaded, range(len(loaded.rows)))
    if not is_cut(loaded):
        yield from checks.second_limits(loaded)
        return
    widths = [column for column in _unused(loaded) if _is_width(loaded, column)]
    if widths and _are_sheet_parts(loaded, widths[0], longest):
        condition = f"the parts are cut from bars that are as wide as {checks.called(loaded, widths[0])} says"
        otherwise = "They look like sheet parts, but their widths were not used: only lengths are planned."
        yield checks.caveat(loaded, widths[0], condition, otherwise)
        if not looks.is_unknown(table, widths[0]):
            return
    yield from _flat_materials(loaded, [*grouped_by, *material_columns(loaded)])

    bars = [[item for item, _ in pattern.pieces] for pattern in plan.patterns]
    finishes = [
        column
        for column in _unused(loaded)
        if bearings.is_called(table, column, "bearing.finishes")
        and not bearings.is_called(table, column, "names.length", "bearing.width", "bearing.gauge")
    ]
    named = {*widths, *finishes, *material_columns(loaded)}
    is_material_known = bool(grouped_by or material_columns(loaded))
    kinds = [
        column for column in _unused(loaded) if column in named or _is_kind(loaded, column, is_material_known)
    ]
    mixed = [
        column for column in kinds if any(len(bearings.entries_of(table, column, bar)) > 1 for bar in bars)
    ]
    if not mixed and not is_material_known:  # a label may name the cross-section
        mixed = [
            column
            for column in _unused(loaded)
            if any(len(bearings.sections_of(table, column, bar)) > 1 for bar in bars)
        ]
    yield from checks.mixed_blanks(loaded, bars, grouped_by)
    if not any(_names_a_substance(loaded.whole_table, column) for column in table.columns):
        yield from checks.mixed_headings(
            loaded, bars, grouped_by, "parts under different headings may share a bar"
        )
    mixed.sort(key=lambda column: (column not in named, len(set(table.sample(column)))))
    for column in mixed[:_MOST_MIXED]:
        condition = f"parts of different {checks.called(loaded, column)} may share a bar"
        question = f"May {checks.two_entries(loaded, column, bars)} share a bar?"
        yield checks.mixing(loaded, column, grouped_by, condition)._replace(question=question)


def _count_as_length(loaded: Loaded) -> Iterator[Caveat]:
    """With no other numbers, the reader takes a column of counts for the sizes."""
    column = loaded.chosen[Role.WEIGHT]
    if Role.WEIGHT not in loaded.table.settled and role_of(loaded.table.header[column]) is Role.QUANTITY:
        condition = f"{checks.called(loaded, column)} is each piece's size"
        otherwise = "No other column has numbers. If it counts the pieces, add a column of their lengths."
        yield checks.caveat(loaded, column, condition, otherwise)._replace(
            settled_by=loaded.roles.weight.setting
        )


def _flat_materials(loaded: Loaded, columns: Sequence[int]) -> Iterator[Caveat]:
    """A list of bars may have some rows of plywood or plate among them."""
    if any(bearings.is_called(loaded.table, column, "bearing.width") for column in loaded.table.columns):
        return  # the widths tell
    for column in columns:
        entries = bearings.entries_of(loaded.table, column, range(len(loaded.rows)))
        if any(map(_is_flat, entries)) and not all(map(_is_flat, set(loaded.whole_table.column(column)))):
            flat = sorted({folded(cell) for cell in set(loaded.whole_table.column(column)) if _is_flat(cell)})
            condition = f"{quoted(flat[0])} under {checks.called(loaded, column)} is cut by length alone"
            otherwise = (
                "It looks like a sheet. To leave such rows out, "
                + checks.leaving_out(loaded, column, flat)
                + "."
            )
            yield checks.caveat(loaded, column, condition, otherwise)


def _is_flat(material: str) -> bool:
    return mentions(material, "bearing.sheets") or mentions(material, "bearing.plates")


def _unused(loaded: Loaded) -> list[int]:
    """The unused columns, less a finished size that stands beside the raw one, which is what is cut."""
    table = loaded.table
    stages = _stages()
    alike = defaultdict(list)
    for column in bearings.unused(loaded):
        words = tuple(word for word in words_of(table.header[column]) if word not in stages)
        alike[words].append(column)
    kept = []
    for columns in alike.values():
        raw = [column for column in columns if bearings.is_called(table, column, "trade.raw")]
        not_finished = [
            column for column in columns if not bearings.is_called(table, column, "trade.finished")
        ]
        kept += raw or not_finished or columns
    return sorted(kept)


def _is_kind(loaded: Loaded, column: int, is_material_known: bool) -> bool:
    """Once one column says what the parts are made of, another text describes them, unless it repeats."""
    table = loaded.whole_table
    if is_material_known and not bearings.has_few_entries(table, column):
        return False
    if table.has_figures(column) and not bearings.is_called(table, column, "bearing.beside_cuts"):
        # Numbers of an unknown name, or a size, may be a gauge even if none comes again.
        is_a_size = bearings.is_called(table, column, "bearing.gauge")
        if is_a_size or (looks.is_unknown(table, column) and column in looks.candidates(table, ())):
            return True
    return bearings.is_category(loaded, column) and not bearings.is_called(
        loaded.table, column, "bearing.beside_cuts"
    )


def _is_width(loaded: Loaded, column: int) -> bool:
    table = loaded.table
    is_named_so = bearings.is_called(table, column, "bearing.width") or table.header[column].strip() in (
        "W",
        "w",
        "B",
    )
    # Where the width is what is cut, as with rolls, or beside a height, the other side is the second one.
    is_other_side = bearings.is_called(table, loaded.chosen[Role.WEIGHT], "bearing.width", "bearing.height")
    is_a_second_length = looks.is_unknown(table, column) and looks.dimension_of(table, column) == "length"
    is_a_detail = bearings.is_called(table, column, "bearing.beside_cuts", "names.length")
    return table.has_figures(column) and (
        is_named_so
        or (is_a_second_length and not is_a_detail)
        or (is_other_side and bearings.is_called(table, column, "bearing.height"))
    )


def _are_sheet_parts(loaded: Loaded, width: int, longest: Number) -> bool:
    table = loaded.table
    texts = (
        cell
        for column in table.columns
        if not table.has_figures(column)
        for cell in set(table.sample(column))
    )
    if any(mentions(cell, "bearing.sheets") for cell in texts):
        return True
    try:
        widths = loaded.measure(width, blank="0")
    except InputError:
        return False
    widest = Fraction(max(widths.numbers, default=0))
    unit, length_unit = widths.notation.unit, loaded.weights.notation.unit
    if unit and length_unit and unit.dimension == length_unit.dimension:
        widest *= unit.size / length_unit.size
    return widest > _WIDEST_BOARD * Fraction(longest)
