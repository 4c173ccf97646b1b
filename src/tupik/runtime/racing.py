"""Several engines on one problem: in turns while the search is short, and then side by side."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Generic, NamedTuple

from tupik.runtime.rounds import Found, Lane, Leg, one_by_one, side_by_side
from tupik.runtime.watch import Watch

FIRST_ROUND_AT = 1 << 24
"""The charge until which engines take turns. A search that ends sooner would gain little from a thread."""

_ROUND_DIVISOR = 6
LONGEST_ROUND = 1 << 26
"""A round adds a sixth to the charge, but no more than this. Longer rounds keep the threads busier, but news
spreads more slowly, and more work is wasted in the last one.
"""


class Racer(NamedTuple, Generic[Found]):
    """A search that pauses. A race keeps the charges of its racers level."""

    start: Callable[[Found, Watch], Iterator[int]]
    """Makes its turns, from findings and a watch of its own. Each yields its work."""
    weight: int = 1
    """The charge for each unit of work: the more, the less the racer runs."""
    delay: int = 0
    """The charge that it starts with, which gives the others a head start."""


def race(racers: Sequence[Racer[Found]], shared: Found, watch: Watch) -> None:
    """Run the racers until the findings are proved, or all have ended."""
    for _ in racing(racers, shared, watch):
        pass


def racing(racers: Sequence[Racer[Found]], shared: Found, watch: Watch) -> Iterator[int]:
    """The same, for a race that is itself an engine: it yields the work of each turn or round."""
    entries = [(racer, Runner(racer.start, shared, watch)) for racer in racers]
    while entries and not shared.proved:
        watch.check()
        work_before = sum(runner.work for _, runner in entries)
        charges = [racer.delay + racer.weight * runner.work for racer, runner in entries]
        least_charge = min(charges)
        if least_charge < FIRST_ROUND_AT:
            _, runner = entries[charges.index(least_charge)]
            one_by_one(runner.legs_until(runner.work + 1))
        else:
            horizon = least_charge + min(least_charge // _ROUND_DIVISOR + 1, LONGEST_ROUND)
            legs = []
            for racer, runner in entries:
                legs += runner.legs_until(-((racer.delay - horizon) // racer.weight))
            side_by_side(legs)
        yield sum(runner.work for _, runner in entries) - work_before
        entries = [(racer, runner) for racer, runner in entries if not runner.has_ended]


class Runner(Generic[Found]):
    """An engine in a lane of its own. The lane is made at its first turn, which most never come to."""

    def __init__(self, start: Callable[[Found, Watch], Iterator[int]], shared: Found, watch: Watch) -> None:
        self._start = start
        self._shared = shared
        self._watch = watch
        self._lane: Lane[Found] | None = None
        self._turns: Iterator[int] = iter(())
        self._allowed_work = 0
        self.work = 0
        self.has_ended = False

    def legs_for(self, work: int) -> list[Leg]:
        """Its leg in a round that allows it so much more. What one round overdraws is taken from the next."""
        return self.legs_until(self._allowed_work + work)

    def legs_until(self, work: int) -> list[Leg]:
        """The leg that brings its work up to this; or no leg, if it is there already or has ended."""
        self._allowed_work = work
        if self.has_ended or self.work >= work:
            return []
        if self._lane is None:
            self._lane = Lane(self._shared, self._watch)
            self._turns = self._start(self._lane.findings, self._lane.watch)
        return [Leg(self._lane, partial(self._run, self._lane))]

    def _run(self, lane: Lane[Found]) -> None:
        for work in self._turns:
            self.work += work
            if self.work >= self._allowed_work or lane.findings.proved:
                return
            lane.watch.check()
        self.has_ended = True
