"""A choice of items, for programs."""

from itertools import compress

from tupik.model.results import Cover, Packing

MOST_SELECTED = 1_000_000
"""In JSON, `selected` is null when quantities make it longer than this, and than `counts`."""

_FIELDS = "counts", "bound", "gap", "optimal", "status", "method", "work"


def taken(choice: Packing | Cover) -> dict[int, int]:
    """The copies of each item that a choice has any of."""
    return dict(compress(enumerate(choice.counts), choice.counts))


def packing_fields(packing: Packing) -> dict[str, object]:
    return choice_fields(packing, "value", "weight")


def choice_fields(choice: Packing | Cover, *totals: str) -> dict[str, object]:
    """The totals so named, and the fields that every choice of items has."""
    is_too_long = sum(choice.counts) > max(MOST_SELECTED, len(choice.counts))
    fields = {name: getattr(choice, name) for name in totals}
    fields["selected"] = None if is_too_long else choice.selected
    return fields | {name: getattr(choice, name) for name in _FIELDS}
