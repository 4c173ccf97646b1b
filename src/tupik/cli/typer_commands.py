"""A command as Typer has it, for help, for completion, and to say what is wrong with a command line."""

import re
from collections.abc import Iterator
from inspect import Parameter, Signature
from typing import Annotated, Any

from typer import Argument, Option, Typer
from typer.core import TyperCommand

from tupik.cli.command import Command, Files
from tupik.cli.console import note
from tupik.cli.exits import Ended
from tupik.jobs.settings import SWITCH, Given, Setting


def add(command: Command, app: Typer) -> None:
    # Typer makes its options from a function's signature, so this one is given the right one.
    def callback(**texts: Any) -> None:
        raise Ended(int(command.status(_listed(texts.get("files")), _given(command, texts))))

    parameters = [*_file_parameters(command.files), *map(_flag_parameter, command.settings)]
    callback.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    callback.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(command.name, cls=_PlainCommand, help=_help(command))(callback)


def _help(command: Command) -> str:
    title = "Example:" if len(command.examples) == 1 else "Examples:"
    # Click leaves a paragraph unwrapped if it starts with a backspace.
    return "\n".join([command.summary, "", "\b", title, *(f"  {example}" for example in command.examples)])


def _given(command: Command, texts: dict[str, Any]) -> Iterator[Given]:
    for setting in command.settings:
        for text in _listed(texts[_identifier(setting)]):
            yield setting.name, text


class _PlainCommand(TyperCommand):
    """A command that says when an option is given twice, and whose help has plain words for its files."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        for flag, texts in self._single_options(args).items():
            if len(set(texts)) > 1 and not ctx.resilient_parsing:
                note(f"{flag} is given {len(texts)} times: {texts[-1]!r} overrides {texts[-2]!r}")
        return super().parse_args(ctx, args)

    def _single_options(self, args: list[str]) -> dict[str, list[str]]:
        """The texts given to each option that takes one text."""
        options = {flag: option for option in self.params for flag in option.opts if flag.startswith("--")}
        given: dict[str, list[str]] = {}
        words = iter(args[: args.index("--")] if "--" in args else args)
        for word in words:
            flag, equals, text = word.partition("=")
            if flag not in options or getattr(options[flag], "is_flag", False):
                continue
            if not equals:
                text = next(words, "")
            if not options[flag].multiple:
                given.setdefault(flag, []).append(text)
        return given

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [re.sub(r"[{}]", "", piece) for piece in super().collect_usage_pieces(ctx)]

    def get_help(self, ctx: Any) -> str:
        return re.sub(
            r" ?<(?:list\[str\]|str)>|[{}](?=[A-Z]{4})|(?<=[A-Z]{4})[{}]", "", super().get_help(ctx)
        )


def _file_parameters(files: Files | None) -> list[Parameter]:
    if files is None:
        return []
    annotation = Annotated[_type_of(files.are_many), Argument(metavar=files.names, help=files.help)]  # type: ignore[valid-type]
    default = None if files.is_optional else Parameter.empty
    return [Parameter("files", Parameter.KEYWORD_ONLY, annotation=annotation, default=default)]


def _flag_parameter(setting: Setting[Any]) -> Parameter:
    """Typer only gathers texts. `Settings` parses them, for this front as for the page."""
    flag = f"--{setting.name}"
    annotation: Any
    default: Any
    if setting.kind is SWITCH:
        annotation = Annotated[bool, Option(flag, help=setting.sentence)]
        default = False
    else:
        has_default = setting.default is not None and not setting.is_required
        sentence = f"{setting.sentence}  [default: {setting.default}]" if has_default else setting.sentence
        annotation = Annotated[
            _type_of(setting.repeats), Option(flag, metavar=setting.placeholder, help=sentence)
        ]
        default = Parameter.empty if setting.is_required else None
    return Parameter(_identifier(setting), Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def _type_of(repeats: bool) -> Any:
    return list[str] if repeats else str


def _identifier(setting: Setting[Any]) -> str:
    return setting.name.replace("-", "_")


def _listed(given: Any) -> list[Any]:
    """What Typer gathered for one parameter, as a list of any length."""
    if given is None or given is False:
        return []
    return list(given) if isinstance(given, list | tuple) else [given]
