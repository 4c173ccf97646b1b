"""The settings of matching a payment, and how each front presents it."""

from tupik.jobs.description import EPSILON_FIELD, METHOD_FIELD, Card, Description, Example, Field
from tupik.jobs.payment.roles import ROLES
from tupik.jobs.settings import COLUMN, TEXT, Setting, switch, whole
from tupik.jobs.shared_settings import EPSILON, METHOD

TARGET = Setting[str](
    "target",
    TEXT,
    "T",
    "The total to make, such as a payment.",
    default="0",
    is_required=True,
    label="Payment",
)
SIDE = Setting[str](
    "side", TEXT, "S", "nearest, at_most or at_least.", default="nearest", label="With no match, take"
)
ALL = switch("all", "List every match, fewest items first.", "List every match")
LIMIT = Setting[int | None](
    "limit", whole(1), "N", "List the first N matches.", label="List only so many matches"
)
COUNT = switch("count", "Count the matches, without listing them.", "Count the matches")
MAX_ITEMS = Setting[int | None](
    "max-items", whole(0), "N", "Only matches of N items or fewer.", label="Most invoices"
)
TOLERANCE = Setting[str](
    "tolerance", TEXT, "D", "A total this near to the target is a match.", default="0", label="Tolerance"
)
AMOUNT = Setting[str | None](
    "amount", COLUMN, "COLUMN", "The column of amounts; as --weight.", label="Amount"
)

_SIDES = ("", "The nearest total"), ("at_most", "The nearest below"), ("at_least", "The nearest above")

_EXAMPLE = """\
Invoice,Customer,Amount
2041,Harbour Cafe,389.90
2042,Harbour Cafe,1250.00
2043,Mill Lane Garage,2174.60
2044,Mill Lane Garage,96.45
2045,Harbour Cafe,718.20
2046,Harbour Cafe,-125.00
2047,Mill Lane Garage,941.50"""

PAYMENT = Description(
    command="subset-sum",
    summary="Find the amounts that add up to a total, or come nearest.",
    examples=(
        "tupik subset-sum examples/invoices.csv --target 4821.35",
        "tupik subset-sum examples/invoices.csv --target 3000 --all --tolerance 2.50",
        "tupik subset-sum examples/invoices.csv --target 4821.35 --max-items 5 --output paid.xlsx",
    ),
    roles=ROLES,
    settings=(AMOUNT, TARGET, SIDE, ALL, LIMIT, COUNT, MAX_ITEMS, TOLERANCE, METHOD, EPSILON),
    totals={"total": "Total", "count": "Matches"},
    card=Card(
        title="Match a payment",
        about="Which invoices add up to an amount, to the cent.",
        sheet="A row for each invoice, with its amount. Credit notes are negative.",
        columns={"name": "Name", "weight": "Amount", "quantity": "Copies", "sign": "Debit or credit"},
        fields=(Field(TARGET), Field(TOLERANCE, hint="optional"), Field(MAX_ITEMS, hint="optional")),
        more_fields=(
            Field(SIDE, choices=_SIDES),
            Field(LIMIT, hint="optional"),
            Field(ALL),
            Field(COUNT),
            EPSILON_FIELD,
            METHOD_FIELD,
        ),
        header="Invoice,Amount",
        placing="{} taken",
        example=Example(table=_EXAMPLE, fields={"target": "2233.10"}),
    ),
    job="tupik.jobs.payment.job:MatchPayment",
)
