"""What matching a statement wants of its two sheets."""

from tupik.tables.roles import Duty, Need, Roles, Standing

ROLES = Roles(Need.AMOUNTS, weight=Duty("amount", "amount"))
"""For the statement, where a row that says "paid" counts all the more."""

INVOICE_ROLES = Roles(
    Need.AMOUNTS,
    weight=Duty("amount", "amount"),
    settles_invoices=True,
    standing=Standing(("any", "invoices")),
)
