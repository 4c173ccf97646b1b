"""The server's guards, tried on a server of the test's own."""

import json
import os
import random
import time
from contextlib import suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest

from tests.processes import empty_caches
from tests.web.conftest import serving
from tupik.jobs.catalogue import JOBS
from tupik.web.runs import MOST_AT_ONCE

TABLE = "name,value,weight\nA,3,2\nB,4,3\n"
ENDLESS = "\n".join(str(random.Random(seed).getrandbits(55)) for seed in range(120))


def ask(server, path="", body=None, **headers):
    address = urlsplit(server[1])
    connection = HTTPConnection(address.netloc, timeout=120)
    connection.request(
        "GET" if body is None else "POST",
        path if path.startswith("/") else address.path + path,
        body,
        headers,
    )
    response = connection.getresponse()
    response.connection = connection
    return response


def order(table=TABLE, **fields):
    return (
        json.dumps({"job": "solve", "name": "t.csv", "options": [["capacity", "3"]]} | fields) + "\n" + table
    )


def messages(response):
    return {key: value for line in response for key, value in json.loads(line).items()}


def test_it_listens_on_loopback_only(server):
    assert {
        one.laddr.ip
        for one in psutil.net_connections()
        if one.pid == server[0].pid and one.status == "LISTEN"
    } == {"127.0.0.1"}


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("", {}, 200),
        ("/", {}, 403),
        ("/wrong/", {}, 403),
        ("", {"Host": "other.test"}, 403),
        ("", {"Origin": "http://other.test"}, 403),
        ("../server.py", {}, 404),
    ],
)
def test_only_its_own_page_is_served(server, path, headers, status):
    response = ask(server, path, **headers)
    assert response.status == status
    assert "default-src 'self'" in response.headers["content-security-policy"]


@pytest.mark.parametrize("flag", ["output", "plot", "rules", "stock", "scheduler", "jobs"])
def test_options_that_name_a_path_or_start_a_process_are_refused(server, flag):
    assert (
        messages(ask(server, "run", order(options=[["capacity", "3"], [flag, "private.csv"]])))["error"]
        == "the page cannot ask for that"
    )


def test_a_files_name_is_never_opened(server):
    assert "empty" in messages(ask(server, "run", order("", name="private.csv")))["error"]
    assert messages(ask(server, "run", order(name="private.csv")))["answer"]["blocks"][0]["rows"] == [
        ["3", "B", "4", "3"]
    ]


@pytest.mark.parametrize(
    "body",
    ["", "[]\n", '{"job": "web", "name": "", "options": []}\n', order(options=[["time-limit", "soon"]])],
)
def test_a_bad_request_gets_an_error(server, body):
    assert "fault" not in messages(ask(server, "run", body))["error"]


def test_a_file_past_the_limit_is_refused_unread(server):
    assert ask(server, "run", "", **{"Content-Length": str(2**30)}).status == 413


def _compiles(process):
    with suppress(psutil.Error):
        return "compile" in process.cmdline()


def test_searches_are_few_at_once_and_end_with_their_page(server):
    endless = order(ENDLESS, job="partition", options=[["parts", "30"], ["time-limit", "3000"]])
    responses = [ask(server, "run", endless) for _ in range(MOST_AT_ONCE + 1)]
    assert [response.status for response in responses] == [200] * MOST_AT_ONCE + [429]
    for response in responses:
        response.close()
        response.connection.close()
    for _ in range(1200):
        workers = [child for child in psutil.Process(server[0].pid).children() if not _compiles(child)]
        if len(workers) <= 1:
            break
        time.sleep(0.05)
    assert len(workers) == 1  # the spare


def test_the_page_can_start_with_a_file(tmp_path):
    (tmp_path / "mine.csv").write_text(TABLE)
    with serving("mine.csv", folder=tmp_path) as served:
        assert ask(served, "file").read().decode() == f"mine.csv\n{TABLE}"


def test_the_page_is_told_of_every_job(server):
    jobs = json.load(ask(server, "jobs"))["jobs"]
    assert [job["command"] for job in jobs] == list(JOBS)
    assert [field["setting"] for field in jobs[0]["fields"]] == ["capacity", "unlimited", "time-limit"]


@pytest.mark.parametrize(
    ("table", "fields", "advice", "place"),
    [
        (TABLE, {"options": []}, "fill in “Budget”", (None, None, ["capacity"])),
        (TABLE + "C,soon,1\n", {}, "untick row 4", (4, 1, ["skip-row"])),
        (TABLE + "C,,1\n", {}, "“Leave out rows that lack a number”", (4, 1, ["skip-blank"])),
        (
            "a,b\n1,5\n7,2\n",
            {"job": "partition", "options": []},
            "mark a column as “Rating”",
            (None, None, ["rating"]),
        ),
    ],
)
def test_an_error_speaks_of_controls_and_has_its_place_as_data(server, table, fields, advice, place):
    told = messages(ask(server, "run", order(table, **fields)))
    assert advice in told["error"]
    assert "--" not in told["error"]
    assert (told["trouble"]["line"], told["trouble"]["column"], told["trouble"]["settings"]) == place


def test_what_is_lacking_is_compiled_behind_the_page_for_as_long_as_that_lasts(tmp_path, monkeypatch):
    for name, folder in empty_caches(tmp_path).items():
        monkeypatch.setenv(name, folder)
    monkeypatch.delenv("TUPIK_COMPILE", raising=False)
    with serving(folder=tmp_path) as served:
        (compiling,) = psutil.Process(served[0].pid).children()
        assert compiling.cmdline()[-1] == "compile"
        response = ask(served, "run", order(ENDLESS, job="partition", options=[["parts", "30"]]))
        ask(served, f"stop/{json.loads(response.readline())['run']}", b"")
        response.read()
        assert compiling.is_running()
    assert not psutil.wait_procs([compiling], timeout=60)[1]


@pytest.mark.skipif(not Path("/proc").exists(), reason="it looks at the worker's descriptors")
def test_no_thread_of_a_worker_waits_on_standard_input(server):
    """On Windows that would block a library which looks at standard input as it is loaded."""
    running = ask(server, "run", order(ENDLESS, job="partition", options=[["parts", "30"]]))
    running.readline()
    assert "progress" in json.loads(running.readline())
    workers = [child for child in psutil.Process(server[0].pid).children() if not _compiles(child)]
    assert "/dev/null" in [os.readlink(f"/proc/{worker.pid}/fd/0") for worker in workers]
    running.close()
    running.connection.close()
