"""What makes a plain function a command: groups of options in, an exit status out."""

import re
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import partial, wraps
from inspect import Parameter, Signature, signature
from typing import Any

from typer import Typer
from typer.core import TyperCommand
from typer.main import get_command

from tupik.cli.exits import Ended, Exit, complain
from tupik.model.errors import InputError
from tupik.report.console import note


class Command(TyperCommand):
    """A command that says when an option is given twice, and whose help has plain words for its files."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        single = {flag: one for one in self.params for flag in one.opts if flag.startswith("--")}
        given: dict[str, list[str]] = {}
        words = iter(args[: args.index("--")] if "--" in args else args)
        for word in words:
            flag, equals, text = word.partition("=")
            if flag in single and not getattr(single[flag], "is_flag", False):
                text = text if equals else next(words, "")
                given.setdefault(flag, []).extend([text] * (not single[flag].multiple))
        for flag, texts in given.items():
            if len(set(texts)) > 1 and not ctx.resilient_parsing:
                note(f"{flag} is given {len(texts)} times: {texts[-1]!r} overrides {texts[-2]!r}")
        return super().parse_args(ctx, args)

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [re.sub(r"[{}]", "", piece) for piece in super().collect_usage_pieces(ctx)]

    def get_help(self, ctx: Any) -> str:
        return re.sub(r" ?<(?:list\[str\]|str)>|[{}](?=FILE)|(?<=FILE)[{}]", "", super().get_help(ctx))


def framed(command: Callable[..., Any]) -> Callable[..., None]:
    """`command` as Typer should see it: each dataclass parameter is spread into an option a field."""
    declared = signature(command, eval_str=True).parameters
    groups: dict[str, Any] = {
        name: one.annotation for name, one in declared.items() if is_dataclass(one.annotation)
    }

    def run(**given: Any) -> None:
        raise Ended(int(_status_of(partial(_grouped, command, groups), given)))

    own = [parameter for name, parameter in declared.items() if name not in groups]
    shared = [parameter for group in groups.values() for parameter in signature(group).parameters.values()]
    spread = [parameter.replace(kind=Parameter.KEYWORD_ONLY) for parameter in own + shared]
    run.__signature__ = Signature(spread)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in spread}
    run.__doc__, vars(run)["prepare"] = command.__doc__, partial(_grouped, command, groups)
    return run


def prepared(command: Callable[..., Any], words: list[str]) -> Any:
    """What a command returns for these words of a command line, before that is carried out."""
    app, run = Typer(add_completion=False), framed(command)

    @wraps(run)
    def prepare(**given: Any) -> Any:
        return vars(run)["prepare"](**given)

    app.command(cls=Command)(prepare)
    try:
        return get_command(app).main(words, "tupik", standalone_mode=False)
    except Exception as error:
        if not hasattr(error, "format_message"):  # Typer's own errors have no public class in every release
            raise
        raise InputError(error.format_message()) from None


def _grouped(command: Callable[..., Any], groups: dict[str, Any], /, **given: Any) -> Any:
    for name, group in groups.items():
        given[name] = group(**{field: given.pop(field) for field in signature(group).parameters})
    return command(**given)


def _status_of(command: Callable[..., Any], arguments: dict[str, Any]) -> int:
    try:
        status = command(**arguments)
        status = status() if callable(status) else status
    except BrokenPipeError:
        return Exit.FINISHED
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except Exception as error:
        return complain(error)
    return status or Exit.FINISHED
