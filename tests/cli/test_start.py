"""A plain command line is read without Typer, and just as Typer would read it."""

import random
from dataclasses import replace

import pytest
import typer
from typer.testing import CliRunner

from tupik.cli import commands, typer_commands
from tupik.cli.command import Command
from tupik.cli.exits import Exit

TEXTS = ["a.csv", "-", "5", "-5", "", "x=y", "--json", "--", "-h", "--help", "--nothing", "a b"]


@pytest.mark.parametrize("name", commands.NAMES)
def test_what_is_gathered_is_what_typer_gathers(name, monkeypatch):
    heard = []
    monkeypatch.setattr(
        Command, "status", lambda _, files, given: heard.append((files, list(given))) or Exit.FINISHED
    )
    command = commands.named(name)
    command = replace(
        command,
        settings=[*command.settings[:5], *(each for each in command.settings[5:] if each.is_required)],
    )
    app = typer.Typer(add_completion=False)
    typer_commands.add(command, app)
    flags = [f"--{setting.name}" for setting in command.settings]

    draw = random.Random(name)
    pieces = [[text] for text in TEXTS + flags]
    pieces += [words for flag in flags for text in TEXTS for words in ([flag, text], [f"{flag}={text}"])]
    required = [word for each in command.settings if each.is_required for word in (f"--{each.name}", "1")]
    taken = 0
    for _ in range(60):
        words = [word for piece in draw.choices(pieces, k=draw.randrange(3)) for word in piece]
        words = draw.choice([[], ["a.csv"], ["a.csv", *required]]) + words
        gathered = command.gathered(words)
        if gathered is not None:
            taken += 1
            heard.clear()
            result = CliRunner().invoke(app, words)
            assert (heard, result.output) == ([gathered], ""), words
    assert taken
