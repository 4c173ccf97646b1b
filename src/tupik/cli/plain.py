"""What the commands for dead ends and for teaching share: one file, with no rules, in the paper's words."""

from dataclasses import replace
from typing import TYPE_CHECKING

from tupik.jobs.choose.description import CAPACITY
from tupik.jobs.settings import Settings
from tupik.tables.roles import Roles

if TYPE_CHECKING:
    from tupik.cli.sources import Batch


def batch_of(files: list[str], settings: Settings, roles: Roles) -> "Batch":
    from tupik.cli.sources import Batch
    from tupik.jobs.reading import Reader, options_of

    return Batch(
        files, Reader(replace(options_of(settings), capacity=settings[CAPACITY]), roles), settles=True
    )
