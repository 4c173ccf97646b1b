"""How the unused columns of a roster bear on its teams."""

from collections.abc import Iterable, Sequence

from tupik.jobs import checks
from tupik.jobs.teams.description import APART, TOGETHER
from tupik.jobs.teams.wishes import named_players, wished_pairs
from tupik.model.notes import Phrase, give, setting
from tupik.report.caveats import Caveat
from tupik.tables import bearings, looks
from tupik.tables.loaded import Loaded
from tupik.tables.lookup import reference_to
from tupik.tables.names import Role, role_of

_MOST_SKILLS = 3  # that get a caveat each, since a roster may have dozens


def other_ratings(loaded: Loaded) -> Iterable[Caveat]:
    """The further columns that could be skills."""
    table = loaded.table
    unused = set(bearings.unused(loaded)) - set(loaded.shown)
    is_overall = Role.WEIGHT in loaded.chosen and bearings.is_called(
        table, loaded.chosen[Role.WEIGHT], "bearing.overall"
    )
    skills = [
        column
        for column in looks.candidates(table, ())
        if column in unused
        and role_of(table.header[column]) is not Role.NAME
        and len(set(table.sample(column))) > 1
        and not looks.holds_flags(table, column)
        and not bearings.is_called(table, column, "bearing.beside_players")
    ]
    if is_overall:  # a rating that sums a player up stands for the rest
        return
    for column in skills[:_MOST_SKILLS]:
        condition = f"{checks.called(loaded, column)} need not be balanced too"
        yield checks.caveat(loaded, column, condition, "It was not used, since only one column can be.")


def broken_wishes(loaded: Loaded, teams: Sequence[Sequence[int]]) -> Iterable[Caveat]:
    """A column that names other players asks to be with them, or not to be. Its name may say which."""
    table = loaded.table
    team_of = {item: team for team, items in enumerate(teams) for item in items}
    for column in bearings.unused(loaded):
        links = [link for link in named_players(loaded, column) if set(link) <= team_of.keys()]
        are_together = {team_of[row] == team_of[other] for row, other in links}
        if bearings.is_called(table, column, "bearing.conflicts"):
            is_broken = True in are_together
        elif bearings.is_called(table, column, "bearing.companions"):
            is_broken = False in are_together
        else:
            is_broken = bool(links)
        if is_broken:
            name = checks.called(loaded, column)
            condition = f"it does not matter who is in a team with those named under {name}"
            yield checks.caveat(loaded, column, condition, "If it does, " + _remedy(loaded, column) + ".")


def _remedy(loaded: Loaded, column: int) -> Phrase:
    table = loaded.table
    reference = reference_to(table, column)
    if bearings.is_called(table, column, "bearing.conflicts"):
        return give(APART.name, reference)
    if bearings.is_called(table, column, "bearing.companions"):
        return give(TOGETHER.name, reference)
    either = give(TOGETHER.name, reference) + " or " + setting(APART.name, reference)
    return either if wished_pairs(loaded, column) else "call the column Avoid or Partner, and " + either
