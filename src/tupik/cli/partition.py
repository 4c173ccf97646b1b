"""`tupik partition`: the fairest split in two."""

from dataclasses import replace
from functools import partial
from typing import Annotated

from typer import Option

from tupik.cli.amounts import Amounts
from tupik.cli.exits import Exit, exit_for
from tupik.cli.options import Epsilon, File, Json, Limits, Method, Reading
from tupik.cli.sources import Batch, Source, fields_of, search

EqualSizes = Annotated[bool, Option("--equal-sizes", help="The parts' counts differ by at most one.")]

_FIELDS = "parts", "sums", "difference", "bound", "optimal", "status", "method", "work"


def command(
    file: File,
    reading: Reading,
    limits: Limits,
    equal_sizes: EqualSizes = False,
    method: Method = "auto",
    epsilon: Epsilon = None,
    as_json: Json = False,
) -> Exit:
    """Split the numbers into two parts whose sums differ least.

    \b
    Examples:
      tupik partition examples/players.csv --equal-sizes
      seq 100 | tupik partition - --json
    """
    from tupik.api.partition import partition
    from tupik.api.sides import find_method
    from tupik.formats.read import Need
    from tupik.report.sums import split_lines

    find_method(method, epsilon)

    def answer(source: Source) -> Exit:
        amounts = Amounts.of(source.instance)
        solve = partial(partition, amounts.numbers, equal_sizes=equal_sizes, method=method, epsilon=epsilon)
        split, seconds = search(solve, limits, "difference")
        split = replace(split, parts=(amounts.rows_of(split.parts[0]), amounts.rows_of(split.parts[1])))
        if as_json:
            source.print_json(seconds, **fields_of(split, _FIELDS))
        else:
            source.print_text(*split_lines(source.instance, split))
        return exit_for(split.status)

    return Batch([file], reading, Need.AMOUNTS).answer_each(answer)
