"""What choosing wants of a sheet."""

from tupik.tables.roles import Duty, Need, Roles, Standing

ROLES = Roles(
    Need.KNAPSACK,
    weight=Duty("cost", "cost", dimension="money"),
    value=Duty("value", "value"),
    capacity=Duty("capacity", "capacity"),
    standing=Standing(("any", "people"), may_hold_a_choice=True),
)
