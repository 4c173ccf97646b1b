from itertools import islice, repeat

from tupik.runtime.turns import Engine, in_turns
from tupik.runtime.watch import Watch


def order_of(engines, turns=100, is_over=lambda: False):
    return [engines.index(one.engine) for one in islice(in_turns(engines, is_over, Watch()), turns)]


def test_a_heavier_engine_runs_less():
    assert order_of([Engine(repeat(1)), Engine(repeat(1), weight=3)], 8) == [0, 1, 0, 0, 0, 1, 0, 0]


def test_a_delay_gives_the_others_a_head_start():
    assert order_of([Engine(repeat(1), delay=3), Engine(repeat(1))], 6) == [1, 1, 1, 0, 1, 0]


def test_no_work_keeps_the_turn_and_an_engine_that_ends_drops_out():
    assert order_of([Engine(iter([0, 0, 1])), Engine(iter([1, 1, 1]))]) == [0, 0, 0, 1, 1, 1]


def test_no_turn_is_taken_once_the_search_is_over():
    verdicts = iter([False, False, True])
    assert order_of([Engine(repeat(1))], is_over=verdicts.__next__) == [0, 0]
