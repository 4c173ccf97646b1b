"""`tupik list`: stream the dead ends."""

import re
from collections.abc import Iterable, Iterator
from time import perf_counter
from typing import TYPE_CHECKING

from tupik.cli.command import ONE_FILE, Command
from tupik.cli.console import note, say
from tupik.cli.exits import Exit
from tupik.cli.plain import batch_of
from tupik.jobs.choose.description import CAPACITY
from tupik.jobs.settings import TEXT, Setting, Settings, whole
from tupik.jobs.shared_settings import JSON, LIMITS, READING, limits_of
from tupik.model.errors import InputError
from tupik.tables.roles import WEIGHTS

if TYPE_CHECKING:
    from tupik.cli.sources import Source
    from tupik.model.arrays import Ints

LIMIT = Setting[int | None]("limit", whole(0), "N", "Stop after N of them.")
SAMPLE = Setting[int | None]("sample", whole(0), "N", "Draw N at random; one may come twice.")
SEED = Setting[int | None]("seed", whole(), "S", "Make the sample repeatable.")
SHARD = Setting[str | None]("shard", TEXT, "I/N", "Only part I of N, from 1; the parts join in order.")


def _run(files: list[str], settings: Settings) -> Exit:
    from tupik.api.dead_ends import dead_ends
    from tupik.report.ends import Lines

    sample = settings[SAMPLE]
    if sample is not None and settings[SHARD] is not None:
        raise InputError("give --sample or --shard, not both: a sample is drawn from all the dead ends")
    if sample is None and settings[SEED] is not None:
        raise InputError("--seed belongs to --sample")
    part, parts = _shard(settings[SHARD])

    def answer(source: "Source") -> Exit:
        instance = source.instance
        start = perf_counter()
        ends = dead_ends(
            instance.weights, instance.capacity, quantities=instance.quantities, **limits_of(settings)
        )
        if not ends:
            note(f"{source.place}: no packing stays within the capacity")
            return Exit.INFEASIBLE
        if not settings[JSON]:
            source.print_name()
        lines = Lines(source.loaded)
        if sample is None:
            blocks = ends.shards(parts)[part - 1].blocks()
        else:
            blocks = ends._sampled_blocks(sample, settings[SEED])
        for block in _first(settings[LIMIT], blocks):
            if settings[JSON]:
                for objects in lines.json(block, source.json_head(perf_counter() - start)):
                    say(*objects)
            else:
                say(*lines.text(block))
        return Exit.FINISHED

    return batch_of(files, settings, WEIGHTS).answer_each(answer)


def _shard(text: str | None) -> tuple[int, int]:
    """Which part, and of how many."""
    if text is None:
        return 1, 1
    fraction = re.fullmatch(r"(\d{1,18})/(\d{1,18})", text.strip())
    if not (fraction and 1 <= int(fraction[1]) <= int(fraction[2])):
        raise InputError(f"--shard must be I/N with I from 1 to N, such as 2/4, not {text!r}")
    return int(fraction[1]), int(fraction[2])


def _first(limit: int | None, blocks: Iterable["Ints"]) -> Iterator["Ints"]:
    """The blocks, cut off after `limit` rows. No further one is asked for, since it may take long to find."""
    if limit is None:
        yield from blocks
    elif limit:
        for block in blocks:
            yield block[:limit]
            limit -= len(block)
            if limit <= 0:
                return


COMMAND = Command(
    name="list",
    summary="List the packings with no room for another item.\n\n"
    "Each line holds a packing's weight and its items. They come in the paper's order: those with the"
    " heaviest items first.",
    examples=(
        "tupik list examples/rolls.csv --limit 5",
        "tupik list examples/rolls.csv --sample 3 --seed 1",
        "tupik list examples/rolls.csv --shard 2/4 --json",
    ),
    files=ONE_FILE,
    settings=(CAPACITY, JSON, LIMIT, SAMPLE, SEED, SHARD, *READING, *LIMITS),
    run=_run,
)
