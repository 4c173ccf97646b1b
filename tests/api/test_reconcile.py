"""`reconcile` at its edges. Its answers are held to brute force with the solvers' tests."""

import pickle
from decimal import Decimal
from random import Random

import pytest

import tupik


def test_a_match_has_positions_a_difference_and_perhaps_an_alternative():
    found = tupik.reconcile(["60.00", "39.97", "12.00"], ["100.00", "12.00", "12.00"], tolerance="0.05")
    instalments, tied = found.matches
    assert (instalments.payments, instalments.invoices, instalments.certain) == ((0, 1), (0,), True)
    assert instalments.difference == Decimal("-0.03")
    assert (tied.invoices, tied.certain, tied.doubt, tied.alternative) == ((1,), False, "tie", ((2,), (2,)))
    assert (found.explained, found.payments_left, found.invoices_left) == (3, (), (2,))
    assert pickle.loads(pickle.dumps(found)) == found


def test_floats_are_their_shortest_decimals():
    assert tupik.reconcile([0.3], [0.1, 0.2]).explained == 1
    assert tupik.reconcile([0.1 + 0.2], [0.1, 0.2]).explained == 0


def test_a_match_that_is_the_only_one_may_still_be_chance():
    draw = Random(0)
    invoices = [draw.randrange(10_000, 90_000) for _ in range(30)]
    unrelated = [tupik.reconcile([paid], invoices).matches for paid in range(150_000, 150_400)]
    doubts = [match.doubt for matches in unrelated for match in matches]
    assert doubts.count("chance") > 10
    assert doubts.count(None) <= 0.03 * len(unrelated)
    assert tupik.reconcile([invoices[3] + invoices[8]], invoices).matches[0].certain


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"allowed": [[0]]}, "2 payments, but allowed has 1"),
        ({"allowed": [[0], [-1]]}, r"allowed\[1\] has -1"),
        ({"allowed": [[0], [0.5]]}, r"allowed\[1\] must hold positions"),
        ({"allowed": [[True], [0]]}, "not flags"),
        ({"allowed": {0: [0], 1: [0]}}, "for each payment"),
        ({"tolerance": -1}, "zero or more"),
        ({"max_items": 0}, "max_items"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(tupik.InputError, match=message):
        tupik.reconcile([1, 2], [3], **options)


def test_a_limit_or_ctrl_c_keeps_what_was_found():
    amounts = list(range(100, 3100, 7))
    stopped = tupik.reconcile(amounts, amounts, time_limit=0)
    assert (stopped.status, stopped.explained, stopped.bound) == ("time_limit", 0, len(amounts))

    def interrupt(explained, bound, seconds):
        if explained:
            raise KeyboardInterrupt

    with pytest.raises(tupik.Interrupted) as stop:
        tupik.reconcile(amounts, amounts, progress=interrupt)
    assert stop.value.solution.explained > 0


def test_a_match_with_payments_that_cancel_is_not_certain():
    (match,) = tupik.reconcile([100, 7, -7], [100]).matches
    assert (match.payments, match.certain) == ((0, 1, 2), False)
