"""Inside other people's programs: forks, threads that outlive the main one, and a Numba that fails."""

import os
import threading

import pytest

import tupik
from tests.processes import empty_caches, printed, python, script

forking = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
QUIET_FORK = "ignore:This process:DeprecationWarning"


@forking
def test_a_fork_during_a_load_can_still_compile():
    forks = script("""
        import multiprocessing, signal, tupik
        from concurrent.futures import ProcessPoolExecutor

        def solve(method):
            signal.alarm(100)
            return tupik.knapsack([3, 6, 7, 5], [7, 5, 3, 2], 9, method=method).value

        for method in "bellman", "exhaustive":
            tupik.knapsack([3, 6, 7, 5], [7, 5, 3, 2], 9, method=method, time_limit=0.03)
        with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
            print(*pool.map(solve, ["bellman", "exhaustive"]), solve("exhaustive"))
    """)
    assert printed(*forks, TUPIK_COMPILE="always", PYTHONWARNINGS=QUIET_FORK) == ["13"] * 3


@forking
def test_a_watch_that_has_used_threads_works_in_a_child():
    forks = script("""
        import os, signal, threading
        from tupik.runtime.watch import Watch

        watch, together = Watch(threads=2), threading.Barrier(2)
        watch.map(lambda _: together.wait(), range(2))
        if os.fork() == 0:
            signal.alarm(20)
            print(*sorted(watch.map(lambda _: together.wait(), range(2))), flush=True)
            os._exit(0)
        os.wait()
    """)
    assert printed(*forks, PYTHONWARNINGS=QUIET_FORK) == ["0", "1"]


@pytest.mark.parametrize("imported", ["", "import tupik; tupik.knapsack([1], [1], 1)"], ids=["late", "early"])
def test_a_search_may_outlive_the_main_thread(imported):
    lingers = script(f"""
        import threading
        {imported}

        def late():
            threading.main_thread().join()
            import tupik
            weights = range(1, 31)
            print(tupik.knapsack(weights, weights, 200, method="dead-end", threads=2).value)
            print(next(tupik.solve_many([tupik.Instance("", [3], [2], 2)])).value)

        threading.Thread(target=late).start()
    """)
    assert printed(*lingers, TUPIK_COMPILE="always") == ["200", "3"]


def test_a_search_needs_no_thread(monkeypatch, compiled):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert tupik.knapsack(range(1, 29), range(1, 29), 200, method="dead-end", threads=2).value == 200


NO_LINKER = """
import llvmlite.binding
del llvmlite.binding.JITLibraryBuilder
"""
OPTION_GONE = """
from numba.core.options import TargetOptions
apply = TargetOptions._apply
def refuse(self, flags, options):
    if "_nrt" in options and "error_model" in options:
        raise KeyError("Unrecognized options: _nrt")
    apply(self, flags, options)
TargetOptions._apply = refuse
"""
SOLVES = """
    import tupik
    for method in "bellman", "exhaustive":
        print(tupik.knapsack([3, 6, 7, 5], [7, 5, 3, 2], 9, method=method).value)
    from tupik.solvers.classic.table import _fill
    print(_fill.compiled is not None)
"""


@pytest.mark.parametrize(
    ("damage", "warning", "compiles"),
    [
        ("import sys; sys.modules['numba'] = None", "Numba cannot be used", False),
        ("import numba; del numba.njit", "Numba cannot be used", False),
        (NO_LINKER, "public interface alone", True),
        (OPTION_GONE, "public interface alone", True),
    ],
)
def test_a_changed_numba_costs_one_warning(damage, warning, compiles, tmp_path):
    flag, solves = script(SOLVES)
    settings = {"TUPIK_COMPILE": "always", "PYTHONWARNINGS": "always"} | empty_caches(tmp_path)
    done = python(flag, damage + solves, **settings)
    assert (done.returncode, done.stdout.split()) == (0, ["13", "13", str(compiles)])
    assert done.stderr.count("RuntimeWarning:") == done.stderr.count(warning) == 1
