"""What covering a need wants of a sheet."""

from tupik.tables.roles import Duty, Need, Roles, Standing

ROLES = Roles(
    Need.KNAPSACK,
    weight=Duty("amount", "amount"),
    value=Duty("cost", "cost", dimension="money", vocabulary=("names.cost",)),
    capacity=Duty("need", "need"),
    standing=Standing(("any", "people"), may_hold_a_choice=True),
)
