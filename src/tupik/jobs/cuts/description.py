"""The settings of planning cuts, and how each front presents it."""

from tupik.jobs.cuts.roles import ROLES
from tupik.jobs.description import EPSILON_FIELD, Card, Description, Example, Field, SideSheet
from tupik.jobs.settings import COLUMN, FILE, TEXT, Setting
from tupik.jobs.shared_settings import EPSILON

BAR_LENGTH = Setting[str | None](
    "capacity", TEXT, "C", "The length of each bar, or size of each bin.", label="Length of each bar"
)
STOCK = Setting[str | None](
    "stock",
    FILE,
    "FILE",
    "A table of lengths, and perhaps costs and quantities.",
    label="Stock of several lengths",
)
STOCK_SHEET = Setting[str | None](
    "stock-sheet", TEXT, "SHEET", "The stock's sheet in its workbook.", label="Sheet of the stock"
)
KERF = Setting[str | None](
    "kerf", TEXT, "K", "What each cut between two pieces loses.", label="Width of the saw cut"
)
TRIM = Setting[str | None](
    "trim", TEXT, "T", "What is lost at each end of every bar.", label="Trim at each end"
)
LENGTH = Setting[str | None](
    "length", COLUMN, "COLUMN", "The column of lengths; as --weight.", label="Length"
)

_EXAMPLE = """\
Part,Length (mm),Quantity
Post,2100,6
Top rail,1780,8
Brace,1240,6
Slat,860,22
Cap,310,6"""

CUTS = Description(
    command="pack",
    summary="Cut pieces from the fewest bars or the cheapest stock; or pack items into the fewest bins.",
    examples=(
        "tupik pack examples/cuts.csv --capacity 4800 --kerf 3 --plot cuts.pdf",
        "tupik pack examples/cuts.csv --stock examples/stock.csv --kerf 3",
    ),
    roles=ROLES,
    settings=(LENGTH, BAR_LENGTH, STOCK, STOCK_SHEET, KERF, TRIM, EPSILON),
    totals={"bins": "Bars or bins"},
    card=Card(
        title="Plan cuts",
        about="Every piece from the fewest or cheapest bars, boards or rolls.",
        sheet="A row for each part, with its length and how many you need.",
        columns={"name": "Name", "weight": "Length", "quantity": "How many"},
        fields=(
            Field(BAR_LENGTH),
            Field(KERF, hint="optional"),
            Field(TRIM, hint="optional"),
        ),
        more_fields=(EPSILON_FIELD,),
        side_sheet=SideSheet(
            STOCK,
            "In place of one length: a row for each that you have or can buy. No quantity is no limit.",
            "Length,Price,Quantity",
            prefix="stock-",
        ),
        header="Part,Length,Quantity",
        placing="{} to buy",
        example=Example(table=_EXAMPLE, fields={"capacity": "4800", "kerf": "3"}),
    ),
    job="tupik.jobs.cuts.job:PlanCuts",
)
