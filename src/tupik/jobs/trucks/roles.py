"""What loading trucks wants of a sheet."""

from tupik.tables.roles import Duty, Need, Roles

ROLES = Roles(
    Need.WEIGHTS,
    weight=Duty("weight", "weight", dimension="mass"),
    value=Duty("value", "value", is_optional=True),
    counts_pieces=True,
)
