"""The settings of choosing, and how each front presents it."""

from tupik.jobs.choose.roles import ROLES
from tupik.jobs.description import EPSILON_FIELD, METHOD_FIELD, Card, Description, Example, Field
from tupik.jobs.rule_settings import MARKS, RULE_FORMS, RULES, UNLIMITED
from tupik.jobs.settings import COLUMN, TEXT, Setting, whole
from tupik.jobs.shared_settings import EPSILON, METHOD

CAPACITY = Setting[str | None](
    "capacity", TEXT, "C", "The capacity or budget; overrides the file's.", label="Budget"
)
BEST = Setting[int | None](
    "best",
    whole(1),
    "K",
    "The K best packings; without rules, the dead ends only.",
    label="Show so many of the best",
)
COST = Setting[str | None]("cost", COLUMN, "COLUMN", "The column of costs; as --weight.", label="Cost")

_EXAMPLE = """\
Project,District,Benefit,Cost
Library roof,North,310,190
Cycle lane,North,420,240
Playground,South,180,95
Street lights,East,260,130
Rain garden,South,90,60
Footbridge,East,380,230
Bus shelters,South,110,70
Clinic ramp,North,85,35"""

CHOOSE = Description(
    command="solve",
    summary="Choose the most valuable items that fit the budget or capacity.",
    examples=(
        "tupik solve examples/projects.csv",
        "tupik solve examples/projects.csv --capacity 750 --output chosen.csv",
        'tupik solve examples/squad.csv --capacity 420 --rule "count = 7" --rule "count per club <= 2"',
        "tupik solve instances/*.txt --jobs 4 --time-limit 60 --json",
    ),
    roles=ROLES,
    settings=(COST, CAPACITY, METHOD, EPSILON, BEST, *RULES),
    totals={"value": "Total value", "weight": "Total cost"},
    card=Card(
        title="Choose within a budget",
        about="The projects, players or items worth most for what you can spend.",
        sheet="A row for each item, with what it is worth and what it costs.",
        columns={"name": "Name", "value": "Value", "weight": "Cost", "quantity": "Copies"},
        fields=(Field(CAPACITY, is_required=True), Field(UNLIMITED)),
        rules=RULE_FORMS,
        more_fields=(Field(BEST, hint="optional"), EPSILON_FIELD, METHOD_FIELD),
        marks=MARKS,
        header="Name,Value,Cost",
        placing="{} taken",
        example=Example(
            table=_EXAMPLE,
            fields={"capacity": "600"},
            rules=(("rule", "Cost", "per", "District", "", "<=", "300"),),
        ),
    ),
    job="tupik.jobs.choose.job:Choose",
)
