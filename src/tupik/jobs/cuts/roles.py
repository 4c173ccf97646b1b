"""What planning cuts wants of a sheet."""

from tupik.tables.roles import Benchmarks, Duty, Need, Roles

ROLES = Roles(
    Need.WEIGHTS,
    weight=Duty("length", "length", dimension="length", vocabulary=("hints.data",)),
    capacity=Duty("capacity", "capacity"),
    benchmarks=Benchmarks.NONE,
    counts_pieces=True,
    marks="trade.marks",
)
