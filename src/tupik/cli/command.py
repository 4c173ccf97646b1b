"""What makes a command: a flag for each setting going in, and an exit status coming out."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from tupik.cli.exits import Exit, complain
from tupik.jobs.settings import SWITCH, Given, Setting, Settings


class Files(NamedTuple):
    """The files that a command takes."""

    help: str
    are_many: bool = False
    is_optional: bool = False
    names: str = "FILE"


ONE_FILE = Files("A table or benchmark file; - is standard input.")
MANY_FILES = Files("Tables or benchmark files; - is standard input.", are_many=True)


@dataclass(frozen=True, kw_only=True)
class Command:
    """`run` imports the library only when it is called, so that help is quick."""

    name: str
    summary: str
    examples: Sequence[str]
    files: Files | None
    settings: Sequence[Setting[Any]]
    run: Callable[[list[str], Settings], Exit]

    def status(self, files: list[str], given: Iterable[Given]) -> Exit:
        try:
            return self.run(files, Settings(self.settings, given))
        except BrokenPipeError:
            return Exit.FINISHED
        except KeyboardInterrupt:
            return Exit.INTERRUPTED
        except Exception as error:
            return complain(error)

    def gathered(self, words: Sequence[str]) -> tuple[list[str], list[Given]] | None:
        """The files and settings of a command line that is plainly right. Any other is left to Typer."""
        settings = {f"--{setting.name}": setting for setting in self.settings}
        texts: dict[str, list[Any]] = {setting.name: [] for setting in self.settings}
        files = []
        rest = iter(words)
        for word in rest:
            flag, equals, attached = word.partition("=")
            if word == "-" or not word.startswith("-"):
                files.append(word)
            elif flag not in settings or (equals and settings[flag].kind is SWITCH):
                return None
            elif settings[flag].kind is SWITCH:
                texts[settings[flag].name].append(True)
            else:
                texts[settings[flag].name].append(attached if equals else next(rest, None))
        if not self._takes(files) or not all(_suit(texts[each.name], each) for each in self.settings):
            return None
        return files, [(name, text) for name, its_texts in texts.items() for text in its_texts]

    def _takes(self, files: list[str]) -> bool:
        if self.files is None:
            return not files
        return len(files) == 1 or (self.files.are_many if files else self.files.is_optional)


def _suit(texts: list[Any], setting: Setting[Any]) -> bool:
    if not texts:
        return not setting.is_required
    return None not in texts and (len(texts) == 1 or setting.repeats)
