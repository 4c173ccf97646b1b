"""The settings of covering a need, and how each front presents it."""

from tupik.jobs.cover.roles import ROLES
from tupik.jobs.description import EPSILON_FIELD, Card, Description, Example, Field
from tupik.jobs.rule_settings import MARKS, RULE_FORMS, RULES, UNLIMITED
from tupik.jobs.settings import COLUMN, TEXT, Setting
from tupik.jobs.shared_settings import EPSILON

NEED = Setting[str](
    "need",
    TEXT,
    "N",
    "The least that the amounts must add up to.",
    default="0",
    is_required=True,
    label="Amount needed",
)
COST = Setting[str | None]("cost", COLUMN, "COLUMN", "The column of costs; as --value.", label="Cost")
AMOUNT = Setting[str | None](
    "amount", COLUMN, "COLUMN", "What each row supplies; as --weight.", label="Amount"
)

_EXAMPLE = """\
Pack,Pieces,Price
Single,1,$1.20
Six-pack,6,$5.00
Dozen,12,$9.50
Crate,20,$14.50"""

COVER = Description(
    command="cover",
    summary="Choose the cheapest items that reach a need.",
    examples=("tupik cover examples/packs.csv --need 32 --unlimited",),
    roles=ROLES,
    settings=(NEED, COST, AMOUNT, EPSILON, *RULES),
    totals={"cost": "Total cost", "total": "Total amount"},
    card=Card(
        title="Buy enough",
        about="The cheapest packs, offers or suppliers that reach what you need.",
        sheet="A row for each pack, with what it costs and how much it supplies.",
        columns={"name": "Name", "value": "Cost", "weight": "Amount", "quantity": "Copies"},
        fields=(Field(NEED), Field(UNLIMITED)),
        rules=RULE_FORMS,
        more_fields=(EPSILON_FIELD,),
        marks=MARKS,
        header="Name,Amount,Price",
        placing="{} taken",
        example=Example(table=_EXAMPLE, fields={"need": "32", "unlimited": True}),
    ),
    job="tupik.jobs.cover.job:CoverNeed",
)
