"""What making teams wants of a sheet."""

from tupik.tables.roles import Duty, Need, Roles

ROLES = Roles(Need.AMOUNTS, weight=Duty("rating", "rating", dimension="points"))
