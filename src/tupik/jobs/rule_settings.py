"""The settings that state rules on a choice, and the page's forms for writing them."""

from typing import Any

from tupik.jobs.description import Blank, RuleForm
from tupik.jobs.settings import FILE, TEXT, Setting, switch

RULE = Setting[list[str]](
    "rule", TEXT, "RULE", "Such as 'staff <= 40' or 'count per team <= 3'.", repeats=True, label="Limit"
)
RULE_FILES = Setting[list[str]]("rules", FILE, "FILE", "A file with one rule a line.", repeats=True)
NEEDS = Setting[list[str]](
    "needs", TEXT, "COLUMN", "The rows that each row is taken only with.", repeats=True, label="Dependencies"
)
CONFLICTS = Setting[list[str]](
    "conflicts",
    TEXT,
    "COLUMN",
    "The rows that each row is never taken with.",
    repeats=True,
    label="Conflicts",
)
INCLUDE = Setting[list[str]](
    "include", TEXT, "NAME", "Take this row, by name or id.", repeats=True, label="Always take"
)
EXCLUDE = Setting[list[str]](
    "exclude", TEXT, "NAME", "Leave this row, by name or id.", repeats=True, label="Never take"
)
UNLIMITED = switch("unlimited", "Take any number of copies of each row.", "Any number of each")
RULES: tuple[Setting[Any], ...] = RULE, RULE_FILES, NEEDS, CONFLICTS, INCLUDE, EXCLUDE, UNLIMITED

# These blanks write the grammar that `tables.rule_text` reads.
_LIMIT = (
    Blank(
        "What is limited",
        choices=(("", "The number taken"),),
        columns="The total of ",
        quote='"',
        if_empty="count",
    ),
    Blank("Where", choices=(("", "in all"), ("per", "for each"), ("where", "where")), before=" "),
    Blank("Column", columns="", before=" ", quote='"', only_if=("Where", ("per", "where"))),
    Blank("is exactly this entry", before=" is ", quote='"', only_if=("Where", ("where",))),
    Blank("How", choices=(("<=", "is at most"), (">=", "is at least"), ("=", "is exactly")), before=" "),
    Blank("Number", before=" "),
)

MARKS = {INCLUDE.name: "Must", EXCLUDE.name: "Never"}

RULE_FORMS = (
    RuleForm(RULE, "a limit", _LIMIT),
    RuleForm(NEEDS, "dependencies", ("A row is taken only with those named in", Blank("Column", columns=""))),
    RuleForm(
        CONFLICTS, "conflicts", ("A row is never taken with those named in", Blank("Column", columns=""))
    ),
)
