"""Pools of processes on this machine."""

import os
import sys

import pytest

from tests.processes import python, script
from tupik.batch import processes


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_search_in_the_callers_own_pool_ends_when_the_caller_is_killed(tmp_path):
    killed = script("""
        import multiprocessing, os, signal, tupik
        from concurrent.futures import ProcessPoolExecutor
        from tests.batches import endless

        CALLER = os.getpid()

        class Weights(list):
            def __iter__(self):
                if os.getpid() != CALLER:
                    os.kill(CALLER, signal.SIGKILL)
                return super().__iter__()

        def report(interrupted, solution):
            print(solution.status, flush=True)
            os._exit(0)

        tupik.Interrupted.__init__ = report
        hard = endless()
        batch = [tupik.Instance("", hard.values, Weights(hard.weights), hard.capacity)]
        pool = ProcessPoolExecutor(1, multiprocessing.get_context("fork"), signal.alarm, (30,))
        list(tupik.solve_many(batch, pool, method="exhaustive", time_limit=60))
    """)
    root = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    done = python(*killed, TUPIK_COMPILE="never", TMPDIR=str(tmp_path), PYTHONPATH=root)
    assert done.stdout.split() == ["interrupted"]
    assert list(tmp_path.glob("tupik-batch-*")) == []


def test_a_pool_on_windows_has_at_most_61_workers(monkeypatch):
    def refuse(workers, *_, **__):
        raise OverflowError(workers)

    monkeypatch.setattr(processes, "_Pool", refuse)
    monkeypatch.setattr(processes, "sys", type(sys)("sys"))
    processes.sys.platform = "win32"
    with pytest.raises(OverflowError, match=r"^61$"), processes.open_processes(128):
        pass
