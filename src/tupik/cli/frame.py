"""What makes a plain function a command: groups of options in, an exit status out."""

from collections.abc import Callable
from dataclasses import is_dataclass
from inspect import Parameter, Signature, signature
from typing import Any

from tupik.cli.exits import Ended, Exit, complain


def framed(command: Callable[..., int | None]) -> Callable[..., None]:
    """`command` as Typer should see it: each dataclass parameter is spread into an option a field."""
    declared = signature(command, eval_str=True).parameters
    groups: dict[str, Any] = {
        name: one.annotation for name, one in declared.items() if is_dataclass(one.annotation)
    }

    def run(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field: given.pop(field) for field in signature(group).parameters})
        raise Ended(int(_status_of(command, given)))

    own = [parameter for name, parameter in declared.items() if name not in groups]
    shared = [parameter for group in groups.values() for parameter in signature(group).parameters.values()]
    spread = [parameter.replace(kind=Parameter.KEYWORD_ONLY) for parameter in own + shared]
    run.__signature__ = Signature(spread)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in spread}
    run.__doc__ = command.__doc__
    return run


def _status_of(command: Callable[..., int | None], arguments: dict[str, Any]) -> int:
    try:
        status = command(**arguments)
    except BrokenPipeError:
        return Exit.FINISHED
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except Exception as error:
        return complain(error)
    return status or Exit.FINISHED
