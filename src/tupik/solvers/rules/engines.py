"""The method "auto" for rules: the engine that suits their structure."""

from tupik.runtime.watch import Watch
from tupik.solvers.rules import general
from tupik.solvers.rules.formulation import program_of
from tupik.solvers.rules.leaders import Leaders


def solve(leaders: Leaders, watch: Watch) -> None:
    """Fill the places, and prove that no other choice deserves one."""
    general.solve(program_of(leaders.objective.values, leaders.most, leaders.parts, watch), leaders, watch)
