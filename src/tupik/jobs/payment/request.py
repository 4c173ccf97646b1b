"""All that a search for matches needs, which a worker may be sent."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from tupik.jobs.copies import Copies
from tupik.jobs.groups import Group
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.methods import registry
from tupik.solvers.sums.payment import Finding, Goal, Payment

_FEW_AMOUNTS = 16  # whose matches are all listed in a moment


class Request(NamedTuple):
    copies: Copies
    goal: Goal
    method: str
    epsilon: float | None
    grouped_by: Sequence[int]
    """The columns in which the rows of a match must agree."""

    def within(self, group: Group) -> "Request":
        """The same among one group's rows, which keep their places in the whole sheet."""
        return self._replace(copies=self.copies.only(group.items))

    def for_each(self, groups: Sequence[Group]) -> list["Request"]:
        """With no groups, the whole sheet is one."""
        return list(map(self.within, groups)) or [self]

    def watch(self, limits: dict[str, Any]) -> Watch:
        return Watch(**limits, epsilon=registry.stopping_share(self.method, self.epsilon))

    def payment(self, patience: float = 1) -> Payment:
        solve = registry.find(self.method, registry.PLAIN_SUM_METHODS, self.epsilon)
        return Payment(self.copies.numbers, self.goal, solve, self.method, patience)

    def best(
        self,
        side: str,
        has_debits: bool,
        patience: float,
        progress: Progress | None,
        longest: int | None = None,
        **limits: Any,
    ) -> Finding:
        return self.payment(patience).best(
            side,
            has_debits,
            self.watch(limits),
            progress,
            longest if len(self.copies.numbers) > _FEW_AMOUNTS else None,
        )
