"""The paths that only large problems take, forced on small ones and held to brute force.

Each test shrinks some thresholds, and asserts that its path was then taken. A constant that a kernel reads
is frozen when it is compiled, so those are changed only in interpreted runs.
"""

import random
from functools import cache, partial

import pytest

from tests.solvers.rules.naive import ranked_values
from tests.solvers.rules.problems import Problem, check, grouped, mixture, pairs, several_capacities, solve
from tupik.runtime.kernels import Kernel
from tupik.runtime.outcomes import FOUND
from tupik.runtime.watch import Watch
from tupik.solvers.rules import choices, conflicts, general, ratio_test, subtrees, tableau, tabu_kernel, tree
from tupik.solvers.rules.neighbourhoods import Neighbourhoods

four_capacities = partial(several_capacities, count=8, height=4, divisor=2)


def conflicts_on_like_items(draw):
    """Values follow weights here, so that a better packing must often have more items."""
    weights = [draw.randint(20, 40) for _ in range(9)]
    values = [weight + 30 for weight in weights]
    return Problem(values, weights, sum(weights) // 2, None, [("conflicts", pairs(draw, 9, 0.12))])


@cache
def solved_by_brute_force(make):
    draw = random.Random(0)
    problems = [make(draw) for _ in range(25)]
    return [(problem, ranked_values(*problem)) for problem in problems]


def check_all(*makers):
    for make in makers:
        for problem, ranked in solved_by_brute_force(make):
            check(solve(problem), problem, ranked)


@pytest.fixture
def calls_of(monkeypatch):
    """Start to record a function's calls. Each adds to the list what `note` makes of its arguments."""

    def record(owner, name, note):
        notes = []
        real = getattr(owner, name)

        def recorded(*arguments):
            notes.append(note(*arguments))
            return real(*arguments)

        monkeypatch.setattr(owner, name, recorded)
        return notes

    return record


@pytest.fixture
def trees(calls_of):
    """Every tree that is made."""
    return calls_of(tree.Tree, "__init__", lambda made, *_: made)


def refactorisations(trees):
    return sum(made._state.refactorisations for made in trees)


def test_cores_grow(both_modes, calls_of, monkeypatch):
    monkeypatch.setattr(general, "FIRST_CORE", 0)
    roots = calls_of(tree.Tree, "core", lambda root, _: root)
    check_all(mixture, four_capacities)
    assert sum(roots.count(root) >= 2 for root in set(roots)) >= 5


def test_the_inverse_the_levels_and_the_trail_grow_while_in_use(both_modes, monkeypatch):
    monkeypatch.setattr(tree, "FIRST_ROOM", 3)
    monkeypatch.setattr(tableau, "FIRST_TRAIL_EACH", 4)
    grown = set()
    real_enlarge = tree.Tree._enlarge

    def arrays_of(search):
        """Each array that can grow, and how much of it is in use."""
        state = search._state
        return {
            "inverse": search._basis.inverse[: state.tight, : state.tight],
            "levels": search._path.levels[: state.depth],
            "estimates": search._path.estimates[: state.depth],
            "trail": search._box.trail[: state.changes],
        }

    def checked_enlarge(search):
        before = arrays_of(search)
        real_enlarge(search)
        for name, used in arrays_of(search).items():
            assert used.tolist() == before[name].tolist()
            if used.size and used.base is not before[name].base:
                grown.add(name)

    monkeypatch.setattr(tree.Tree, "_enlarge", checked_enlarge)
    check_all(mixture, four_capacities)
    assert grown == {"inverse", "levels", "estimates", "trail"}


def test_small_problems_are_seldom_refactorised_unless_forced(compiled, trees):
    """So the refactorisations in the next three tests have the causes that they name."""
    check_all(mixture, four_capacities)
    assert trees
    assert refactorisations(trees) <= 3


def test_an_old_basis_is_refactorised(both_modes, trees, monkeypatch):
    monkeypatch.setattr(tree, "REFACTORISE_PIVOTS", 4)
    monkeypatch.setattr(tree, "REFACTORISE_PIVOTS_EACH", 0)
    check_all(mixture, four_capacities)
    assert refactorisations(trees) >= 25


def test_a_stalled_basis_is_refactorised(both_modes, trees, monkeypatch):
    monkeypatch.setattr(tree, "STALL_PIVOTS", 1)
    monkeypatch.setattr(tree, "STALL_PIVOTS_EACH", 0)
    check_all(mixture, four_capacities)
    assert refactorisations(trees) >= 25


def test_a_false_claim_of_infeasibility_is_caught_and_refactorises(trees, monkeypatch):
    monkeypatch.setattr(Kernel, "mode", "never")
    monkeypatch.setattr(ratio_test, "_LEAST_SLOPE", 0.7)  # overlooks most variables that could enter
    check_all(mixture, four_capacities)
    assert refactorisations(trees) >= 25


def test_second_branches_do_without_a_saved_basis(both_modes, trees, monkeypatch):
    monkeypatch.setattr(tree, "_SAVED_CELLS", 0)
    check_all(mixture, four_capacities)
    assert all(len(made._path.saved_floats) == 0 for made in trees)
    assert sum(made._state.nodes for made in trees) >= 100


def test_neighbourhoods_take_turns_with_the_tree(both_modes, calls_of, monkeypatch):
    monkeypatch.setattr(general, "FIRST_TURN", 200)
    centres = calls_of(Neighbourhoods, "_search_around", lambda _, centre: centre)
    check_all(mixture, four_capacities)
    assert len(centres) >= 10


def test_cores_of_options_grow(both_modes, calls_of, monkeypatch):
    monkeypatch.setattr(choices, "FEWEST_GROUPS", 1)
    monkeypatch.setattr(choices, "FIRST_CORE", 0)
    searches = calls_of(choices, "_search_core", lambda leaders, *_: leaders)
    check_all(grouped)
    assert len(searches) >= len(set(searches)) + 3


def test_the_tabu_search_and_the_bonus_take_part_under_conflicts(both_modes, monkeypatch):
    monkeypatch.setattr(conflicts, "FIRST_TURN", 1)
    monkeypatch.setattr(subtrees, "LONGEST_TURN", 50)
    seen = set()
    real_drive = Watch.drive

    def watched_drive(watch, kernel, *arguments):
        outcome = real_drive(watch, kernel, *arguments)
        if kernel is tabu_kernel.wander and outcome == FOUND:
            seen.add("a packing by tabu search")
        if getattr(arguments[-1], "bonus", 0):
            seen.add("a turn with a bonus")
        return outcome

    monkeypatch.setattr(Watch, "drive", watched_drive)
    check_all(conflicts_on_like_items)
    assert seen == {"a packing by tabu search", "a turn with a bonus"}
