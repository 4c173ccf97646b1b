"""A caveat: the answer holds only on a condition about a column that was not used."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tupik.model.notes import Mention, Phrase, Text
from tupik.report.blocks import Block, Sentence


class Caveat(NamedTuple):
    header: str
    """The column's name as it is written."""
    reference: str
    """What names the column in a setting."""
    condition: str
    """What must be so, as it would follow "if"."""
    otherwise: Text
    """A sentence on what to do if it is not."""
    settled_by: str | None = "ignore"
    """The setting that accepts the condition, by naming the column; None if only a change to a file can."""
    accepted: Mention | None = None
    """A setting that accepts the condition by stating it."""
    question: str = ""
    """The condition as a question, if that is plainer than asking whether it holds."""

    @property
    def text(self) -> Phrase:
        """The caveat by itself."""
        return f"This holds if {self.condition}. " + Phrase.of(self.otherwise)


def one_for_each_column(doubts: Iterable[Caveat]) -> list[Caveat]:
    """The first doubt about each column."""
    caveats: dict[str, Caveat] = {}
    for caveat in doubts:
        caveats.setdefault(caveat.reference, caveat)
    return list(caveats.values())


def caveat_fields(caveats: Sequence[Caveat]) -> dict[str, object]:
    """The caveats for programs."""
    return {"caveats": [{"column": caveat.header, "text": str(caveat.text)} for caveat in caveats]}


def on_condition(claim: str, caveats: Sequence[Caveat]) -> str:
    conditions = ", and if ".join(caveat.condition for caveat in caveats)
    return f"{claim}, if {conditions}" if caveats else claim


def with_caveats(blocks: Sequence[Block], caveats: Sequence[Caveat]) -> list[Block]:
    """The report, with the conditions in its last verdict and the remedies after it."""
    verdicts = [
        place for place, block in enumerate(blocks) if isinstance(block, Sentence) and block.is_verdict
    ]
    if not caveats or not verdicts:
        return [*blocks, *(Sentence(caveat.text) for caveat in caveats)]
    place = verdicts[-1]
    verdict = blocks[place]
    assert isinstance(verdict, Sentence)
    claim = str(verdict.text).removesuffix(".")
    if len(caveats) == 1:
        text = f"{on_condition(claim, caveats)}. " + Phrase.of(caveats[0].otherwise)
        return [*blocks[:place], verdict._replace(text=text), *blocks[place + 1 :]]

    # Numbers tie each remedy to its condition.
    numbered = list(enumerate(caveats, start=1))
    conditions = [caveat._replace(condition=f"{caveat.condition} ({number})") for number, caveat in numbered]
    numbers_of: dict[Text, list[str]] = {}
    for number, caveat in numbered:
        numbers_of.setdefault(caveat.otherwise, []).append(str(number))
    remedies = [
        Sentence(f"({', '.join(numbers)}) " + Phrase.of(remedy), is_item=True)
        for remedy, numbers in numbers_of.items()
    ]
    verdict = verdict._replace(text=f"{on_condition(claim, conditions)}.")
    return [*blocks[:place], verdict, *remedies, *blocks[place + 1 :]]
