"""Lanes side by side: the same outcome on any number of threads, and limits that reach every lane."""

import threading
import time
from functools import partial

import pytest

from tupik import LimitError
from tupik.runtime import racing, rounds
from tupik.runtime.racing import Racer, race
from tupik.runtime.rounds import Lane, Leg, side_by_side
from tupik.runtime.watch import Watch
from tupik.solvers.common.incumbent import Minimum

THREADS = [1, 2, 5]


class Least(Minimum):
    def __init__(self):
        super().__init__(100, None, 0)

    def offer(self, objective, answer):
        if objective < self.objective:
            self._keep(objective, answer)


def play(shared, watch, *steps):
    """One round, in which each step gets the findings and the watch of a lane."""
    lanes = [Lane(shared, watch) for _ in steps]
    side_by_side(
        [Leg(lane, partial(step, lane.findings, lane.watch)) for lane, step in zip(lanes, steps, strict=True)]
    )


def offering(objective, answer, seconds=0.0, bound=0):
    def step(own, _):
        time.sleep(seconds)
        own.work += 1
        own.offer(objective, answer)
        own.tighten(bound)

    return step


def endless(_, watch):
    while True:
        watch.check()
        time.sleep(0.001)


@pytest.mark.parametrize("threads", THREADS)
def test_of_equal_answers_the_first_lane_wins_however_slow_it_is(threads):
    shared = Least()
    play(
        shared, Watch(threads=threads), offering(7, "slow", 0.03), offering(7, "quick"), offering(9, "worse")
    )
    assert (shared.objective, shared.answer, shared.work) == (7, "slow", 3)


@pytest.mark.parametrize("threads", THREADS)
def test_a_proof_cancels_the_later_lanes_and_drops_their_work(threads):
    shared = Least()
    before = threading.active_count()
    steps = offering(9, "first"), offering(7, "proof", 0.02, bound=7), offering(7, "late"), endless
    play(shared, Watch(threads=threads), *steps)
    assert (shared.answer, shared.proved, shared.work) == ("proof", True, 2)
    assert threading.active_count() == before


@pytest.mark.parametrize("threads", THREADS)
def test_a_time_limit_stops_every_lane_and_keeps_what_was_found(threads):
    shared = Least()
    with pytest.raises(LimitError, match="time limit"):
        play(shared, Watch(0.05, threads=threads), offering(8, "kept"), endless, endless)
    assert shared.answer == "kept"


@pytest.mark.parametrize("threads", THREADS)
def test_progress_runs_on_the_callers_thread_and_its_ctrl_c_ends_the_round(threads):
    watch = Watch(threads=threads)
    callers = []

    def report(seconds):
        callers.append(threading.current_thread())
        if seconds > 0.05:
            raise KeyboardInterrupt

    watch.report = report
    shared = Least()
    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        play(shared, watch, offering(8, "kept"), endless, endless)
    assert set(callers) == {threading.current_thread()}
    assert (shared.answer, threading.active_count()) == ("kept", before)


@pytest.mark.parametrize("threads", THREADS)
def test_an_error_in_any_lane_reaches_the_caller(threads):
    with pytest.raises(ZeroDivisionError):
        play(Least(), Watch(threads=threads), offering(8, "slow", 0.02), lambda *_: 1 / 0, endless)


@pytest.mark.parametrize("threads", THREADS)
def test_each_lane_has_an_equal_share_of_the_memory(threads, monkeypatch):
    monkeypatch.setattr(rounds, "LEAST_SHARED_BYTES", 0)
    watch = Watch(memory_limit=3 << 20, threads=threads)
    held = []

    def taking(size):
        return lambda _, watch: held.append(watch.empty(size // 8))

    play(Least(), watch, taking(1 << 20), taking(1 << 20))
    assert watch.memory_left == 1 << 20
    with pytest.raises(LimitError, match="memory limit"):
        play(Least(), watch, taking(0), taking(3 << 18))
    held.clear()
    assert watch.memory_left == 3 << 20


def test_with_little_memory_each_lane_may_use_all_of_it():
    held = []
    watch = Watch(memory_limit=1 << 20)
    play(Least(), watch, offering(9, None), lambda _, own: held.append(own.empty(100_000)))
    assert watch.memory_left == (1 << 20) - 800_000


def test_ctrl_c_while_a_thread_starts_leaves_none_behind(monkeypatch):
    begun = []
    start = threading.Thread.start

    def interrupted(thread):
        start(thread)
        begun.append(thread)
        if len(begun) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(threading.Thread, "start", interrupted)
    with pytest.raises(KeyboardInterrupt):
        play(Least(), Watch(threads=3), endless, endless, endless)
    for thread in begun:
        thread.join(10)
    assert [thread.is_alive() for thread in begun] == [False, False]


@pytest.mark.parametrize("first_round_at", [0, 1 << 30], ids=["in rounds", "in turns"])
def test_a_race_keeps_the_charges_level(first_round_at, monkeypatch):
    monkeypatch.setattr(racing, "FIRST_ROUND_AT", first_round_at)
    turns = [0, 0, 0]

    def counting(place, own, _):
        while True:
            turns[place] += 1
            if turns[0] == 600 and place == 0:
                own.tighten(100)
            yield 1

    racers = [
        Racer(partial(counting, 0)),
        Racer(partial(counting, 1), 3),
        Racer(partial(counting, 2), 1, 400),
    ]
    race(racers, Least(), Watch(threads=1))
    assert turns == pytest.approx([600, 200, 200], abs=100 if first_round_at == 0 else 1)
