"""What choosing wants of a sheet."""

from tupik.tables.roles import Duty, Need, Roles

ROLES = Roles(
    Need.KNAPSACK,
    weight=Duty("cost", "cost", dimension="money"),
    value=Duty("value", "value"),
    capacity=Duty("capacity", "capacity"),
)
