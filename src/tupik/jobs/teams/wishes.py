"""The players that a setting keeps together or apart."""

from tupik.jobs import checks
from tupik.jobs.settings import Setting, Settings
from tupik.model.notes import setting
from tupik.tables import bearings, lookup
from tupik.tables.loaded import Loaded
from tupik.tables.ruling import sets_of
from tupik.tables.vocabulary import folded


def named_sets(
    loaded: Loaded, settings: Settings, kept: Setting[list[str]], must_exist: bool
) -> dict[str, list[int]]:
    """The sets of items, by what they have in common: an entry, or that one names the other."""
    table = loaded.table
    sets: dict[str, list[int]] = {}
    for text in settings[kept]:
        pairs = []
        if lookup.is_column(table, text):
            pairs = wished_pairs(loaded, lookup.find(table, text, setting(kept.name)))
        for pair in pairs:
            sets[f"{text} links {table.numbered([table.lines[row] for row in pair])}"] = pair
        if not pairs:
            sets |= sets_of(table, text, kept.name, must_exist)
    return sets


def named_players(loaded: Loaded, column: int) -> list[tuple[int, int]]:
    """Each player with each other that this column names."""
    if loaded.table.has_figures(column):
        return []
    return [link for link in checks.links_in(loaded, column) if checks.LEFT_OUT not in link]


def wished_pairs(loaded: Loaded, column: int) -> list[list[int]]:
    """The pairs that a column makes. A name that rows share, as under `Manager`, is a mere entry."""
    table = loaded.table
    entries = list(filter(None, map(folded, table.column(column))))
    is_named_so = bearings.is_called(table, column, "bearing.conflicts", "bearing.companions")
    if len(set(entries)) < len(entries) and not is_named_so:
        return []
    return [sorted(link) for link in named_players(loaded, column)]
