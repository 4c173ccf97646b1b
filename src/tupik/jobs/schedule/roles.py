"""What scheduling wants of a sheet."""

from tupik.tables.roles import Benchmarks, Duty, Need, Roles, Standing

ROLES = Roles(
    Need.WEIGHTS,
    weight=Duty("duration", "duration", vocabulary=("names.duration",)),
    benchmarks=Benchmarks.PROJECTS,
    standing=Standing(sections=()),  # a work that is marked as inactive may still be waited for
)
