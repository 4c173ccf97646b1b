"""The settings of making teams, and how each front presents it."""

from tupik.jobs.description import (
    EPSILON_FIELD,
    METHOD_FIELD,
    Blank,
    Card,
    Description,
    Example,
    Field,
    RuleForm,
)
from tupik.jobs.settings import COLUMN, TEXT, Setting, switch, whole
from tupik.jobs.shared_settings import EPSILON, METHOD
from tupik.jobs.teams.roles import ROLES

PARTS = Setting[int]("parts", whole(1), "K", "How many teams to make.", default=2, label="Number of teams")
OBJECTIVE = Setting[str](
    "objective", TEXT, "WHAT", "spread, largest or smallest.", default="spread", label="What to make best"
)
EQUAL_SIZES = switch("equal-sizes", "The teams' sizes differ by at most one.", "Teams of equal size")
TOGETHER = Setting[list[str]](
    "together", TEXT, "COLUMN", "Rows with the same entry share a team.", repeats=True, label="Keep together"
)
APART = Setting[list[str]](
    "apart",
    TEXT,
    "COLUMN",
    "Rows with the same entry do not; or 'role is GK'.",
    repeats=True,
    label="Keep apart",
)
MIX = Setting[list[str]](
    "mix",
    TEXT,
    "COLUMN",
    "Spread each entry evenly over the teams; may be repeated.",
    repeats=True,
    label="Mix",
)
RATING = Setting[str | None](
    "rating", COLUMN, "COLUMN", "The column of ratings; as --weight.", label="Rating"
)

_OBJECTIVES = (
    ("", "The least difference"),
    ("largest", "The lowest top total"),
    ("smallest", "The highest bottom total"),
)
_PAIRS = "For just two players, add a column to the grid, and give those two the same entry."
_SAME_ENTRY = Blank("Column", columns=""), Blank("Only this entry", before=" is ", is_optional=True)

_EXAMPLE = """\
Player,Rating,Role
Ana,214,Keeper
Ben,198,
Cleo,161,Keeper
Dev,147,
Eli,139,
Fay,132,Keeper
Gus,126,
Hana,120,
Ivo,113,
Jo,104,
Kit,98,
Lu,87,"""

TEAMS = Description(
    command="partition",
    summary="Split players, or any numbers, into teams whose sums differ least.",
    examples=(
        "tupik partition examples/players.csv --equal-sizes",
        'tupik partition examples/squad.csv --rating points --parts 2 --apart "position is GK"',
        "seq 100 | tupik partition - --json",
    ),
    roles=ROLES,
    settings=(RATING, PARTS, OBJECTIVE, EQUAL_SIZES, TOGETHER, APART, MIX, METHOD, EPSILON),
    totals={"sums": "Total of team {}", "difference": "Difference"},
    card=Card(
        title="Make fair teams",
        about="Teams, shifts or shares whose totals are as even as can be.",
        sheet="A row for each player, with a rating.",
        columns={"name": "Name", "weight": "Rating", "quantity": "Copies"},
        fields=(Field(PARTS, start="2"), Field(EQUAL_SIZES, start=True)),
        rules=(
            RuleForm(
                TOGETHER, "who plays together", ("Keep together those with the same", *_SAME_ENTRY), _PAIRS
            ),
            RuleForm(APART, "who plays apart", ("Keep apart those with the same", *_SAME_ENTRY), _PAIRS),
            RuleForm(MIX, "a mix", ("Spread evenly those with each", Blank("Column", columns=""))),
        ),
        more_fields=(Field(OBJECTIVE, choices=_OBJECTIVES), EPSILON_FIELD, METHOD_FIELD),
        header="Name,Rating",
        placing="team {}",
        example=Example(table=_EXAMPLE, fields={"parts": "3"}, rules=(("apart", "Role", ""),)),
    ),
    job="tupik.jobs.teams.job:MakeTeams",
)
