import _thread
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from itertools import count, islice

import pytest

import tupik
from tests.batches import easy, endless, optimum
from tupik.batch.answers import answers
from tupik.batch.executors import ordered_map
from tupik.batch.processes import open_processes
from tupik.runtime.kernels import Kernel
from tupik.runtime.machine import safe_share
from tupik.runtime.watch import Watch

EXECUTORS = {
    "none": nullcontext,
    "threads": lambda: ThreadPoolExecutor(2),
    "processes": lambda: open_processes(2),
}


@pytest.fixture(autouse=True)
def interpreted(monkeypatch):
    monkeypatch.setattr(Kernel, "mode", "never")
    monkeypatch.setenv("TUPIK_COMPILE", "never")


@pytest.fixture(params=EXECUTORS)
def executor(request):
    with EXECUTORS[request.param]() as opened:
        yield opened


class Counting(ThreadPoolExecutor):
    submitted = 0

    def submit(self, task):
        self.submitted += 1
        return super().submit(task)


def test_answers_keep_their_order_and_bad_instances_fail_alone(executor):
    batch = [easy(seed) for seed in range(40)]
    bad = [tupik.Instance("uneven", [1], [1, 2], 3), "a file name"]
    found = list(tupik.solve_many(batch[:3] + bad + batch[3:], executor))
    assert [type(error) for error in found[3:5]] == [tupik.InputError] * 2
    assert [best.value for best in found[:3] + found[5:]] == [optimum(one) for one in batch]


def test_an_instance_that_cannot_be_sent_fails_alone():
    unpicklable = tupik.Instance("lazy", (value for value in [1]), [1], 1)
    with open_processes(2) as pool:
        error, best = tupik.solve_many([unpicklable, easy(0)], pool)
    assert isinstance(error, TypeError)
    assert best.value == optimum(easy(0))


def test_an_endless_supply_is_read_a_bounded_way_ahead(executor):
    seeds = count()
    found = tupik.solve_many(map(easy, seeds), executor)
    assert [best.value for best in islice(found, 5)] == [optimum(easy(seed)) for seed in range(5)]
    found.close()
    assert next(seeds) <= 5 + 16


def test_the_time_limit_holds_for_each_instance(executor):
    batch = [endless(), easy(0, items=4)]
    stopped, solved = tupik.solve_many(batch, executor, method="exhaustive", time_limit=0.3)
    assert (stopped.status, solved.status) == ("time_limit", "optimal")
    assert 0 < stopped.value < stopped.bound


def test_progress_is_called_in_the_callers_thread(executor):
    values = []
    threads = set()

    def note(value, bound, seconds):
        values.append(value)
        threads.add(threading.get_ident())

    (best,) = tupik.solve_many([easy(0)], executor, progress=note)
    assert best.value == values[-1]
    assert threads == {threading.get_ident()}


def test_ctrl_c_gives_the_best_so_far_and_stops_the_workers(executor):
    found = tupik.solve_many(
        [easy(0, items=4), endless(), endless()], executor, method="exhaustive", time_limit=30
    )
    assert next(found).optimal
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(tupik.Interrupted) as stop:
        next(found)
    assert stop.value.solution.status == "interrupted"
    assert 0 < stop.value.solution.value < stop.value.solution.bound


@pytest.mark.parametrize(
    "options",
    [
        {"method": "magic"},
        {"time_limit": -1},
        {"executor": 4},
        {"epsilon": 0.1, "method": "core"},
        {"progress": 1},
    ],
)
def test_bad_options_are_refused_at_once(options):
    with pytest.raises(tupik.InputError):
        tupik.solve_many([], **options)


def test_workers_share_the_machine_unless_told_otherwise():
    def limits_seen(instance, progress, **limits):
        return limits

    with ThreadPoolExecutor(4) as pool:
        (shared,) = answers(limits_seen, [easy(0)], pool, {"threads": None, "memory_limit": None}, None)
        (told,) = answers(limits_seen, [easy(0)], pool, {"threads": 3, "memory_limit": 999}, None)
    assert shared.outcome["threads"] == max(Watch().threads // 4, 1)
    assert 0 < shared.outcome["memory_limit"] < safe_share() // 2
    assert told.outcome == {"threads": 3, "memory_limit": 999}


def test_a_lone_dead_end_search_is_spread_in_shards():
    instance = easy(0, items=24)
    with Counting(2) as pool:
        (best,) = tupik.solve_many([instance], pool, method="dead-end")
    assert pool.submitted > 1
    assert best.value == optimum(instance)
    assert best == next(tupik.solve_many([instance], method="dead-end"))


def test_giving_up_on_an_ordered_map_cancels_what_has_not_started():
    gate = threading.Event()
    started = []

    def wait_at_the_gate(item):
        started.append(item)
        gate.wait(30)

    def give_up():
        raise TimeoutError

    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(TimeoutError):
            next(ordered_map(pool, wait_at_the_gate, range(100), give_up))
        gate.set()
    assert started in ([], [0])
