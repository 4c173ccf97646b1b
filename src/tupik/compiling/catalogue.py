"""Every form of every kernel, and which of them this installation lacks."""

import pkgutil
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from tupik import solvers
from tupik.runtime.kernels import KERNELS
from tupik.runtime.stored import processors, stamps, store
from tupik.runtime.stored.signatures import Arguments, examples_of


class Form(NamedTuple):
    """A kernel for one set of argument types."""

    source: Callable[..., Any]
    arguments: Arguments

    @property
    def name(self) -> str | None:
        return store.name_of(self.source, self.arguments)

    @property
    def title(self) -> str:
        return f"{self.source.__module__.removeprefix('tupik.solvers.')}.{self.source.__name__}"

    @property
    def size(self) -> int:
        """A measure of how long it takes to compile."""
        return sum(
            len(function.__code__.co_code) for function in (self.source, *stamps.helpers_of(self.source))
        )

    @property
    def is_stored(self) -> bool:
        """Whether there is whole code that this processor can run."""
        name = self.name
        return name is not None and any(store.read(name, level) for level in processors.levels_here())


@cache
def forms() -> list[Form]:
    """In the same order in every process, the largest first."""
    for module in pkgutil.walk_packages(solvers.__path__, f"{solvers.__name__}."):
        import_module(module.name)
    ours = [kernel for kernel in KERNELS if kernel.source.__module__.startswith(solvers.__name__)]
    every = [Form(kernel.source, arguments) for kernel in ours for arguments in examples_of(kernel.declared)]
    return sorted(every, key=lambda form: (-form.size, form.title))
