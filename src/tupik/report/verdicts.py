"""What is proved of an answer, in a few words."""

import math
from fractions import Fraction
from typing import Literal, NamedTuple

from tupik.model.decimals import number_text
from tupik.model.results import Outcome
from tupik.model.status import Status


class Verdict(NamedTuple):
    kind: Literal["proved", "near", "none"]
    words: str


def verdict_of(outcome: Outcome | None) -> Verdict:
    """None stands for a search that has proved that there is no answer."""
    if outcome is None or outcome.status is Status.INFEASIBLE:
        return Verdict("none", "Proved impossible")
    if outcome.optimal:
        return Verdict("proved", "Proved best")
    value, bound = (Fraction(figure) for figure in outcome._standing())
    # The share is of the least size that the optimum can have, which is 0 if the two differ in sign.
    least = min(abs(value), abs(bound))
    if value * bound <= 0 or abs(value - bound) > least:
        return Verdict("near", "The best found so far")
    hundredths_of_percent = math.ceil(10_000 * abs(value - bound) / least)
    return Verdict("near", f"Within {number_text(Fraction(hundredths_of_percent, 100))}% of the best")
