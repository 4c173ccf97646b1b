"""The settings of loading trucks, and how each front presents it."""

from tupik.jobs.description import EPSILON_FIELD, Card, Description, Example, Field
from tupik.jobs.settings import TEXT, Setting
from tupik.jobs.shared_settings import EPSILON
from tupik.jobs.trucks.roles import ROLES

CAPACITIES = Setting[list[str]](
    "capacity",
    TEXT,
    "C",
    "What one truck or container carries; repeat it for each.",
    repeats=True,
    is_required=True,
    label="What each truck carries",
)

_EXAMPLE = """\
Crate,Value,Weight
Generator,9200,3400
Lathe,7400,2900
Pumps,5100,1750
Tiles,2600,2300
Cable drums,4300,1500
Boiler,6800,2600
Glass,3900,1150
Paint,1500,800"""

TRUCKS = Description(
    command="load",
    summary="Load the most valuable items into several trucks; with no values, the most weight.",
    examples=("tupik load examples/crates.csv --capacity 8000 --capacity 5000",),
    roles=ROLES,
    settings=(CAPACITIES, EPSILON),
    totals={"value": "Total value", "weights": "Load of truck {}"},
    card=Card(
        title="Load trucks",
        about="The most valuable load for several trucks or containers.",
        sheet="A row for each crate, with its weight, and its value if that matters.",
        columns={"name": "Name", "value": "Value", "weight": "Weight", "quantity": "Copies"},
        fields=(Field(CAPACITIES, hint="one a line"),),
        more_fields=(EPSILON_FIELD,),
        header="Name,Value,Weight",
        placing="truck {}",
        example=Example(table=_EXAMPLE, fields={"capacity": "8000\n5000"}),
    ),
    job="tupik.jobs.trucks.job:LoadTrucks",
)
