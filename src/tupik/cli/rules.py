"""The options that state rules."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from typer import Option

from tupik.cli.options import text_option

if TYPE_CHECKING:
    from tupik.tables.ruling import Ruling


@dataclass(frozen=True)
class Rules:
    """What a choice must obey. Each option may be repeated."""

    rule: Annotated[
        list[str] | None, text_option("--rule", "RULE", "Such as 'staff <= 40' or 'count per team <= 3'.")
    ] = None
    rule_files: Annotated[
        list[str] | None, text_option("--rules", "FILE", "A file with one rule a line.")
    ] = None
    needs: Annotated[
        list[str] | None, text_option("--needs", "COLUMN", "The rows that each row is taken only with.")
    ] = None
    conflicts: Annotated[
        list[str] | None, text_option("--conflicts", "COLUMN", "The rows that each row is never taken with.")
    ] = None
    include: Annotated[
        list[str] | None, text_option("--include", "NAME", "Take this row, by name or id.")
    ] = None
    exclude: Annotated[
        list[str] | None, text_option("--exclude", "NAME", "Leave this row, by name or id.")
    ] = None
    unlimited: Annotated[bool, Option("--unlimited", help="Take any number of copies of each row.")] = False

    def ruling(self) -> "Ruling":
        """The rules, with their files read."""
        from tupik.formats.rule_file import rules_in
        from tupik.tables.ruling import Ruling

        texts = [("--rule", text) for text in self.rule or ()]
        texts += [line for path in self.rule_files or () for line in rules_in(path)]
        return Ruling(
            texts,
            self.needs or (),
            self.conflicts or (),
            self.include or (),
            self.exclude or (),
            self.unlimited,
        )
