"""Running a job's command on a sheet that is given as text."""

import json
import re
import shlex
import sys
from decimal import Decimal
from typing import NamedTuple

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from tupik.cli.app import app

COMMAND = get_command(app)  # built once, since that takes longer than a small job does


class Result(NamedTuple):
    exit_code: int
    stdout: str
    stderr: str


def run(line, sheet, *more):
    job, *options = shlex.split(line)
    with CliRunner().isolation(input=sheet) as (stdout, stderr, _):
        with pytest.raises(SystemExit) as stop:
            COMMAND.main([job, "-", *options, *map(str, more)], prog_name="tupik")
        sys.stdout.flush()
        sys.stderr.flush()
        return Result(stop.value.code or 0, stdout.getvalue().decode(), stderr.getvalue().decode())


def answers(line, sheet, *more, status=0):
    result = run(line, sheet, *more, "--json")
    assert result.exit_code == status, f"{line} {more}\n{sheet}\n{result.stderr}"
    return [json.loads(text, parse_float=Decimal) for text in result.stdout.splitlines()]


def answer(line, sheet, *more, status=0):
    (only,) = answers(line, sheet, *more, status=status)
    return only


def report(line, sheet, *more):
    """What is printed, with single spaces between all words."""
    result = run(line, sheet, *more)
    assert result.exit_code == 0, result.stderr
    return " ".join(result.stdout.split())


def refusal(line, sheet, *more):
    result = run(line, sheet, *more)
    assert (result.exit_code, result.stdout) == (2, "")
    return " ".join(result.stderr.split())


def doubted(found):
    return [caveat["column"] for caveat in found["caveats"]]


def advice_in(text):
    """The flag that a sentence advises, and its value, as a shell would read them."""
    advised = re.search(r"give (--[a-z-]+ .*?)\.(?: If |$)", text)
    assert advised, text
    flag, value = shlex.split(advised[1])
    return flag, value


def sheet_of(header, rows):
    return "".join(f"{line}\n" for line in [header, *(",".join(map(str, row)) for row in rows)])


def bars_of(plan):
    """Each bar's pieces, as positions in the sheet."""
    return sorted(
        [item for item, copies in sorted(pattern["pieces"]) for _ in range(copies)]
        for pattern in plan["patterns"]
        for _ in range(pattern["times"])
    )
