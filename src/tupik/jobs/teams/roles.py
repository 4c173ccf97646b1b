"""What making teams wants of a sheet."""

from tupik.tables.roles import Duty, Need, Roles, Standing

ROLES = Roles(
    Need.AMOUNTS, weight=Duty("rating", "rating", dimension="points"), standing=Standing(("any", "people"))
)
