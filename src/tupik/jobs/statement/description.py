"""The settings of matching a statement, and how each front presents it."""

from dataclasses import replace
from typing import Any

from tupik.jobs import shared_settings as shared
from tupik.jobs.description import Card, Description, Example, Field, SideSheet
from tupik.jobs.settings import COLUMN, FILE, TEXT, Kind, Setting, whole
from tupik.jobs.statement.roles import ROLES


def _signs(text: str) -> str:
    if text not in ("same", "opposite"):
        raise ValueError
    return text


INVOICES = Setting[str | None](
    "invoices",
    FILE,
    "STATEMENT INVOICES",
    "The bank's statement, and then the open invoices or a ledger; - is standard input.",
    is_required=True,
    label="The invoices, or a ledger",
)
WITHIN = Setting[int | None](
    "within",
    whole(0, 100_000),
    "DAYS",
    "A payment is at most so many days from its invoices, unless it quotes them.",
    label="Most days apart",
)
TOLERANCE = Setting[str](
    "tolerance",
    TEXT,
    "D",
    "A match's two totals may differ by this, as for a fee.",
    default="0",
    label="Tolerance",
)
MAX_ITEMS = Setting[int | None](
    "max-items",
    whole(1),
    "N",
    "At most N invoices, or N instalments, in a match.",
    label="Most rows on a side",
)
SIGNS = Setting[str | None](
    "signs",
    Kind("same or opposite", _signs),
    "HOW",
    "Whether the second file's signs are the same or opposite; detected by default.",
    label="The two files' signs are",
    choices=("same", "opposite"),
)
AMOUNT = Setting[str | None](
    "amount", COLUMN, "COLUMN", "The column of amounts; as --weight.", label="Amount"
)
PARTY = Setting[str | None](
    "party",
    TEXT,
    "COLUMN",
    "The invoices' column of customers or suppliers, or none.",
    label="Column of parties",
    choices=("none",),
)
REFERENCE = Setting[str | None](
    "reference",
    TEXT,
    "COLUMN",
    "The invoices' columns of numbers, or none.",
    label="Column of invoice numbers",
    choices=("none",),
)
DATE = Setting[str | None](
    "date", TEXT, "COLUMN", "The column of dates, or none.", label="Column of dates", choices=("none",)
)

_FOR_EACH_FILE: tuple[Setting[Any], ...] = (
    *(AMOUNT, DATE, shared.WHERE, shared.IGNORE, shared.SHEET, shared.HEADER, shared.SEPARATOR),
    *(shared.ENCODING, shared.DECIMAL, shared.SIGN, shared.SKIP_ROW, shared.KEEP_ROW),
)
FOR_INVOICES = {
    each.name: replace(
        each,
        name=f"invoice-{each.name}",
        kind=TEXT if each.kind is COLUMN else each.kind,
        sentence=f"As --{each.name}, for the second file.",
        label=each.label and f"Invoices: {each.label.lower()}",
    )
    for each in _FOR_EACH_FILE
}
"""By the name of the statement's own."""

_STATEMENT = """\
Date,Details,Amount
2027-03-02,BACS HARBOUR CAFE LT,1639.90
2027-03-03,TRANSFER INV 2043,1000.00
2027-03-05,ACCOUNT FEE,-6.00
2027-03-09,MILL LANE GAR 2043,1174.60
2027-03-10,HARBOUR CAFE LT,593.20
2027-03-12,OSPREY PRINT,310.00"""

_INVOICES = """\
Invoice,Date,Customer,Amount
2041,2027-02-01,Harbour Cafe Ltd,389.90
2042,2027-02-03,Harbour Cafe Ltd,1250.00
2043,2027-02-08,Mill Lane Garage,2174.60
2044,2027-02-10,Mill Lane Garage,96.45
2045,2027-02-15,Harbour Cafe Ltd,718.20
2046,2027-02-17,Harbour Cafe Ltd,-125.00
2047,2027-01-20,Osprey Print,310.00
2048,2027-02-20,Osprey Print,310.00"""

STATEMENT = Description(
    command="reconcile",
    summary="Match a whole bank statement to its invoices, and say which matches are certain.",
    examples=(
        "tupik reconcile examples/statement.csv examples/receivables.csv",
        "tupik reconcile examples/statement.csv examples/receivables.csv --within 90 --output matched.xlsx",
    ),
    roles=ROLES,
    settings=(
        INVOICES,
        WITHIN,
        TOLERANCE,
        MAX_ITEMS,
        SIGNS,
        AMOUNT,
        DATE,
        PARTY,
        REFERENCE,
        *FOR_INVOICES.values(),
    ),
    totals={"explained": "Payments explained"},
    card=Card(
        title="Match a whole statement",
        about="Every payment to its invoices, and which matches are certain.",
        sheet="The bank's statement: a row for each payment, with its amount, text and date.",
        columns={"weight": "Amount", "date": "Date", "sign": "Debit or credit"},
        fields=(
            Field(WITHIN, hint="optional"),
            Field(TOLERANCE, hint="optional"),
            Field(MAX_ITEMS, hint="optional"),
            Field(SIGNS),
        ),
        side_sheet=SideSheet(
            INVOICES,
            "A row for each open invoice, with its amount, and its number, party and date if it has them.",
            "Invoice,Date,Customer,Amount",
            columns={
                "invoice-amount": "Amount",
                "reference": "Number",
                "party": "Party",
                "invoice-date": "Date",
                "invoice-sign": "Debit or credit",
            },
            prefix="invoice-",
        ),
        header="Date,Details,Amount",
        placing="settles {}",
        example=Example(table=_STATEMENT, fields={"invoices": _INVOICES}),
    ),
    job="tupik.jobs.statement.job:MatchStatement",
    second_file=INVOICES,
)
