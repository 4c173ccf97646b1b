"""`tupik list`: stream the dead ends."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from time import perf_counter
from typing import TYPE_CHECKING, Annotated

from typer import Option

from tupik.cli.exits import Exit
from tupik.cli.options import Capacity, File, Json, Limits, Reading
from tupik.cli.sources import Batch, Source
from tupik.model.errors import InputError
from tupik.report.console import note, say
from tupik.report.text import safe

if TYPE_CHECKING:
    from tupik.api.dead_ends import DeadEnds
    from tupik.model.arrays import Ints


@dataclass(frozen=True)
class Choice:
    """Which of the dead ends to print."""

    limit: Annotated[int | None, Option("--limit", metavar="N", min=0, help="Stop after N of them.")] = None
    sample: Annotated[
        int | None, Option("--sample", metavar="N", min=0, help="Draw N at random; one may come twice.")
    ] = None
    seed: Annotated[int | None, Option("--seed", metavar="S", help="Make the sample repeatable.")] = None
    shard: Annotated[
        str | None,
        Option("--shard", metavar="I/N", help="Only part I of N, from 1; the parts join in order."),
    ] = None


def command(
    file: File,
    choice: Choice,
    reading: Reading,
    limits: Limits,
    capacity: Capacity = None,
    as_json: Json = False,
) -> Exit:
    """List the packings with no room for another item.

    Each line holds a packing's weight and its items. They come in the paper's order: those with the
    heaviest items first.

    \b
    Examples:
      tupik list examples/rolls.csv --limit 5
      tupik list examples/rolls.csv --sample 3 --seed 1
      tupik list examples/rolls.csv --shard 2/4 --json
    """
    from tupik.api.dead_ends import dead_ends
    from tupik.report.ends import Lines
    from tupik.tables.options import Need

    if choice.sample is not None and choice.shard is not None:
        raise InputError("give --sample or --shard, not both: a sample is drawn from all the dead ends")
    if choice.seed is not None and choice.sample is None:
        raise InputError("--seed belongs to --sample")
    shard = (1, 1) if choice.shard is None else _shard(choice.shard)

    def answer(source: Source) -> Exit:
        one, start = source.instance, perf_counter()
        ends = dead_ends(one.weights, one.capacity, quantities=one.quantities, **vars(limits))
        if not ends:
            note(f"{source.place}: no packing stays within the capacity")
            return Exit.INFEASIBLE
        if not (as_json or source.alone):
            say(f"== {safe(source.place)} ==")
        lines = Lines(source.loaded)
        for block in _first(choice.limit, _blocks(ends, choice, *shard)):
            head = {"file": file, "name": one.name, "seconds": round(perf_counter() - start, 6)}
            for some in lines.json(block, head) if as_json else [lines.text(block)]:
                say(*some)
        return Exit.FINISHED

    return Batch([file], reading, Need.WEIGHTS, capacity).answer_each(answer)


def _shard(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,18})/(\d{1,18})", text.strip())
    if not (found and 1 <= int(found[1]) <= int(found[2])):
        raise InputError(f"--shard must be I/N with I from 1 to N, such as 2/4, not {text!r}")
    return int(found[1]), int(found[2])


def _blocks(ends: "DeadEnds", choice: Choice, part: int, parts: int) -> Iterator["Ints"]:
    if choice.sample is None:
        return ends.shards(parts)[part - 1].blocks()
    return ends._sampled_blocks(choice.sample, choice.seed)


def _first(limit: int | None, blocks: Iterable["Ints"]) -> Iterator["Ints"]:
    """The blocks, cut off after `limit` rows."""
    if limit is None:
        yield from blocks
    elif limit:
        for block in blocks:
            yield block[:limit]
            if (limit := limit - len(block)) <= 0:
                return
