"""What scheduling wants of a sheet."""

from tupik.tables.roles import Benchmarks, Duty, Need, Roles

ROLES = Roles(
    Need.WEIGHTS,
    weight=Duty("duration", "duration", vocabulary=("names.duration",)),
    benchmarks=Benchmarks.PROJECTS,
)
