"""`tupik subset-sum`: which amounts add up to a total."""

from dataclasses import dataclass, replace
from typing import Annotated

from typer import Option

from tupik.cli.exits import Exit
from tupik.cli.job import Run
from tupik.cli.options import Delivery, Epsilon, Files, Limits, Method, Reading
from tupik.cli.sources import Batch
from tupik.model.errors import InputError


@dataclass(frozen=True)
class Request:
    """What to look for."""

    target: Annotated[str, Option("--target", metavar="T", help="The total to make, such as a payment.")]
    side: Annotated[str, Option("--side", metavar="S", help="nearest, at_most or at_least.")] = "nearest"
    every: Annotated[bool, Option("--all", help="List every match, fewest items first.")] = False
    limit: Annotated[int | None, Option("--limit", metavar="N", min=1, help="List the first N matches.")] = (
        None
    )
    count: Annotated[bool, Option("--count", help="Count the matches, without listing them.")] = False
    max_items: Annotated[
        int | None, Option("--max-items", metavar="N", min=0, help="Only matches of N items or fewer.")
    ] = None
    tolerance: Annotated[
        str, Option("--tolerance", metavar="D", help="A total this near to the target is a match.")
    ] = "0"
    method: Method = "auto"
    epsilon: Epsilon = None


def command(
    files: Files, request: Request, delivery: Delivery, reading: Reading, limits: Limits
) -> Run | Exit:
    """Find the amounts that add up to a total, or come nearest.

    \b
    Examples:
      tupik subset-sum examples/invoices.csv --target 4821.35
      tupik subset-sum examples/invoices.csv --target 3000 --all --tolerance 2.50
      tupik subset-sum examples/invoices.csv --target 4821.35 --max-items 5 --output paid.xlsx
    """
    from tupik.cli.matches import answer_matches
    from tupik.cli.payment import Payment
    from tupik.solvers.methods import registry
    from tupik.solvers.sums.approach import signs_of
    from tupik.tables.options import Need

    request = replace(request, side=request.side.replace("-", "_"))
    signs_of(request.side)
    registry.find(request.method, registry.PLAIN_SUM_METHODS, request.epsilon)
    batch = Batch(files, reading, Need.AMOUNTS, target=request.target)
    payment = Payment(request.target, request.tolerance, request.side, request.method, request.epsilon)
    listing = request.every or request.limit is not None
    if not (listing or request.count or request.max_items is not None):
        return Run(payment, batch, limits, delivery)
    if (request.side, request.method) != ("nearest", "auto"):
        raise InputError(
            "--all, --limit, --count and --max-items are about matches, so they take no --side or --method"
        )
    if request.count and (request.limit or delivery.output):
        raise InputError("--count lists nothing, so it takes no --limit or --output")
    if not (listing or request.count):
        return Run(replace(payment, max_items=request.max_items), batch, limits, delivery)
    if delivery.plot is not None:
        raise InputError("--plot draws one match, so it takes no --all, --limit or --count")
    if delivery.jobs or delivery.scheduler:
        raise InputError("matches are listed and counted in one process, with no --jobs or --scheduler")
    return answer_matches(batch, payment, request.count, request.limit, request.max_items, limits, delivery)
