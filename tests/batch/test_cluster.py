"""A real Dask cluster of worker processes, on loopback."""

import os
import signal
import socket
import sys
import time

import psutil
import pytest

import tupik
from tests.batches import easy, endless, finish, objects, optimum, saved, start
from tupik.batch.executors import open_executor

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            env={"TUPIK_COMPILE": "never"},
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def busy_workers(client):
    running = client.run(lambda dask_worker: dask_worker.state.executing_count)
    return [address for address, tasks in running.items() if tasks]


def eventually(condition):
    for _ in range(400):
        if outcome := condition():
            return outcome
        time.sleep(0.05)
    pytest.fail("the cluster never reached the expected state")


def test_equal_instances_are_each_answered_and_a_bad_one_fails_alone(client):
    first, error, second = tupik.solve_many([easy(0), tupik.Instance("", [1], [], 1), easy(0)], client)
    assert first.value == second.value == optimum(easy(0))
    assert isinstance(error, tupik.InputError)


def test_the_command_solves_on_the_cluster(client, tmp_path):
    batch = [easy(seed) for seed in range(5)]
    files = [saved(tmp_path, instance) for instance in batch]
    status, output, _ = finish(start("solve", *files, "--json", "--scheduler", client.scheduler.address))
    assert status == 0
    assert [line["value"] for line in objects(output)] == [optimum(instance) for instance in batch]


def test_shards_of_one_instance_run_on_the_cluster(client):
    instance = easy(1, items=24)
    (best,) = tupik.solve_many([instance], client, method="dead-end")
    assert (best.value, best.optimal) == (optimum(instance), True)


def test_an_abandoned_batch_frees_the_workers(client):
    found = tupik.solve_many([easy(0, items=4), endless()], client, method="exhaustive", time_limit=60)
    next(found)
    eventually(lambda: busy_workers(client))
    found.close()
    eventually(lambda: not busy_workers(client))


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("end", ["SIGHUP", "SIGKILL"])
def test_work_ends_when_its_client_is_gone(client, tmp_path, end):
    files = [saved(tmp_path, endless())] * 4
    options = "--method", "exhaustive", "--time-limit", 100, "--scheduler", client.scheduler.address
    process = start("solve", *files, *options)
    eventually(lambda: len(busy_workers(client)) == 2)
    process.send_signal(getattr(signal, end))
    finish(process)
    eventually(lambda: not busy_workers(client))


def test_a_killed_worker_loses_nothing_and_doubles_nothing(client):
    # Each instance has its own length, by which its answer is known, and lasts until its time limit.
    batch = [endless(items) for items in range(50, 74)]
    found = tupik.solve_many(batch, client, method="exhaustive", time_limit=0.2)
    answered = [next(found)]
    victim = eventually(lambda: busy_workers(client))[0]
    psutil.Process(client.run(os.getpid)[victim]).kill()
    answered += found
    assert victim not in client.nthreads()
    assert [len(best.counts) for best in answered] == list(range(50, 74))
    for instance, best in zip(batch, answered, strict=True):
        assert sum(instance.values[item] for item in best.selected) == best.value > 0


@pytest.mark.parametrize("listening", [False, True], ids=["refusing", "silent"])
def test_an_unreachable_scheduler_is_a_clear_error(tmp_path, listening):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        if listening:
            reserved.listen()
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        status, output, errors = finish(start("solve", saved(tmp_path, easy(0)), "--scheduler", address))
    assert (status, output) == (2, "")
    assert f"cannot reach a Dask scheduler at {address}" in errors
    assert "Traceback" not in errors


def test_a_missing_extra_gives_the_command_that_installs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(tupik.InputError, match=r'pip install "\.\[cluster\]"'), open_executor(None, "unused"):
        pass
