"""Forms are compiled in worker processes, since Numba holds the GIL."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, as_completed
from pathlib import Path

from tupik.batch.processes import open_processes
from tupik.compiling.catalogue import Form, forms
from tupik.model.errors import InputError
from tupik.runtime import loader, machine
from tupik.runtime.stored import processors, store

_MOST_WORKERS = 8  # each takes some 400 MB, and more would only wait for the largest kernel


def lacking() -> list[Form]:
    return [form for form in forms() if not form.is_stored]


def compile_here(wanted: Sequence[Form]) -> Iterator[Form]:
    """Compile for this processor into a cache, and yield each form once it is stored."""
    folder = store.writable_cache()
    if folder is None:
        tried = " or ".join(str(cache.path) for cache in store.caches())
        raise InputError(f"cannot keep compiled code in {tried}; set NUMBA_CACHE_DIR to a folder of your own")
    return _compiled(wanted, processors.levels_here()[:1], folder, is_for_a_wheel=False)


def compile_for_a_wheel(folder: Path) -> Iterator[Form]:
    """The same for every level of processor, into `folder`.

    Numba fits loops to one level, and takes most of the time. So the plainest level, which few processors
    need, makes do with the loops of the next.
    """
    levels = processors.levels()
    for together in levels[:2], *([level] for level in levels[2:]):
        yield from _compiled(forms(), together, folder, is_for_a_wheel=True)


def _compiled(
    wanted: Sequence[Form], levels: list[str], folder: Path, is_for_a_wheel: bool
) -> Iterator[Form]:
    """One form's failure does not cost the others their code. It is raised at the end."""
    failures = []
    with open_processes(min(machine.cores(), _MOST_WORKERS)) as pool:
        places = [place for place, form in enumerate(forms()) if any(form is other for other in wanted)]
        tasks = {pool.submit(_compile, place, levels, folder, is_for_a_wheel): place for place in places}
        for task in as_completed(tasks):
            try:
                task.result()
            except InputError as error:
                failures.append(error)
            except BrokenExecutor:
                raise InputError("a compiling process was killed, perhaps for lack of memory") from None
            else:
                yield forms()[tasks[task]]
    if failures:
        raise InputError(f"{failures[0]}; {len(failures)} of {len(wanted)} kernels failed")


def _compile(place: int, levels: list[str], folder: Path, is_for_a_wheel: bool) -> None:
    """In a worker. A kernel's source cannot be pickled, so the form is known by its place."""
    if is_for_a_wheel:  # Numba would otherwise assume this machine's processor
        os.environ.update(NUMBA_CPU_NAME=levels[-1], NUMBA_CPU_FEATURES="")
    form = forms()[place]
    name = form.name
    if name is None:
        raise InputError(f"cannot compile {form.title}: its source cannot be read, or has just changed")
    if not is_for_a_wheel and form.is_stored:  # a search has compiled it meanwhile
        return
    try:
        from tupik.runtime.compiler import backend, translation

        instructions = translation.translated(form.source, form.arguments)
        codes = {level: backend.object_code(instructions, level) for level in levels}
    except Exception as error:
        raise InputError(f"cannot compile {form.title} ({loader.in_a_line(error)})") from None
    for level, code in codes.items():
        store.write(folder, name, level, code)
