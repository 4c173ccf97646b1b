"""Forms are compiled in worker processes, since Numba holds the GIL."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import as_completed
from pathlib import Path

from tupik.batch.processes import open_processes
from tupik.compiling.catalogue import Form, forms
from tupik.model.errors import InputError
from tupik.runtime import loader, machine
from tupik.runtime.stored import processors, store

_MOST_WORKERS = 8  # each takes some 400 MB, and more would only wait for the largest kernel

# For a wheel, Numba must not fit the loops to this machine: the backend does that for each level.
_FOR_ANY_PROCESSOR = {
    "NUMBA_CPU_NAME": "generic",
    "NUMBA_CPU_FEATURES": "",
    "NUMBA_LOOP_VECTORIZE": "0",
    "NUMBA_OPT": "1",
}


def lacking() -> list[Form]:
    return [form for form in forms() if not form.is_stored]


def compile_here(wanted: Sequence[Form], workers: int | None = None) -> Iterator[Form]:
    """Compile for this processor into a cache, and yield each form once it is stored."""
    folder = store.writable_cache()
    if folder is None:
        tried = " or ".join(str(cache.path) for cache in store.caches())
        raise InputError(f"cannot keep compiled code in {tried}; set NUMBA_CACHE_DIR to a folder of your own")
    return _compiled(wanted, processors.levels_here()[:1], folder, {}, workers)


def compile_for_a_wheel(folder: Path) -> Iterator[Form]:
    """The same for every level of processor, into `folder`."""
    return _compiled(forms(), processors.levels(), folder, _FOR_ANY_PROCESSOR, None)


def _compiled(
    wanted: Sequence[Form], levels: list[str], folder: Path, environment: dict[str, str], workers: int | None
) -> Iterator[Form]:
    with open_processes(min(workers or machine.cores(), _MOST_WORKERS)) as pool:
        places = [place for place, form in enumerate(forms()) if any(form is other for other in wanted)]
        tasks = {pool.submit(_compile, place, levels, folder, environment): place for place in places}
        for task in as_completed(tasks):
            task.result()
            yield forms()[tasks[task]]


def _compile(place: int, levels: list[str], folder: Path, environment: dict[str, str]) -> None:
    """In a worker. A kernel's source cannot be pickled, so the form is known by its place."""
    os.environ.update(environment)
    form = forms()[place]
    name = form.name
    if name is None:
        raise InputError(f"cannot compile {form.title}: its source cannot be read, or has just changed")
    if not environment and form.is_stored:  # a search has compiled it meanwhile
        return
    try:
        from tupik.runtime.compiler import backend, translation

        instructions = translation.translated(form.source, form.arguments)
        codes = {level: backend.object_code(instructions, level) for level in levels}
    except Exception as error:
        raise InputError(f"cannot compile {form.title} ({loader.in_a_line(error)})") from None
    for level, code in codes.items():
        store.write(folder, name, level, code)
