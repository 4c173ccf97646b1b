"""What matching a payment wants of a sheet."""

from tupik.tables.roles import Duty, Need, Roles, Standing

ROLES = Roles(
    Need.AMOUNTS,
    weight=Duty("amount", "amount"),
    settles_invoices=True,
    standing=Standing(("any", "invoices")),
)
