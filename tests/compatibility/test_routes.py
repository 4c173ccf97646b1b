"""The page's routes `file`, `run` and `stop` take and give what they did in release 1.1."""

import base64
import json
from pathlib import Path

import pytest

from tests.compatibility.record import sent
from tests.compatibility.releases import RECORDS, has_shape
from tests.web.conftest import serving
from tests.web.test_server import ENDLESS, ask, messages, order

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def server():
    with serving("examples/packs.csv", folder=ROOT) as served:
        yield served


@pytest.fixture(autouse=True)
def at_the_root(monkeypatch):
    monkeypatch.chdir(ROOT)


def test_file(server):
    assert ask(server, "file").read() == b"packs.csv\n" + Path("examples/packs.csv").read_bytes()


@pytest.mark.parametrize(("example", "asked", "shape"), RECORDS["1.1"]["orders"])
def test_run(server, example, asked, shape):
    assert has_shape(sent(server, example, asked), shape)


def test_a_picture_is_nested_lists_and_a_download_is_base_64(server):
    options = [["resource", "crew=1"]]
    found = ask(server, "run", order("task,days,crew\nDig,2,1\n", job="schedule", options=options))
    lines = list(map(json.loads, found))
    (answer,) = (line["answer"] for line in lines if "answer" in line)
    files = {line["file"]["extension"]: line["file"]["data"] for line in lines if "file" in line}
    title, bars, profiles = answer["picture"]
    assert isinstance(title, str)
    red = 4  # a critical work's place in the colours
    assert [bar[:3] for bar in bars] == [["Dig", 0, [[0, 2, "", "", red]]]]
    assert profiles == [["crew", 1, [0, 2], [1, 0]]]
    assert answer["verdict"] == ["proved", "Proved best"]
    assert answer["command"] == "tupik schedule t.csv --resource crew=1"
    written = base64.b64decode(files["csv"]).decode("utf-8-sig").splitlines()
    released = [",".join(line.split(",")[:5]) for line in written]  # newer columns come after these
    assert released == ["task,days,crew,start,end", "Dig,2,1,0,2"]
    assert base64.b64decode(files["xlsx"]).startswith(b"PK")


def test_stop(server):
    options = [["parts", "30"], ["time-limit", "3000"]]
    running = ask(server, "run", order(ENDLESS, job="partition", options=options))
    number = json.loads(running.readline())["run"]
    assert "progress" in json.loads(running.readline())
    assert ask(server, f"stop/{number}", "").status == 204
    assert messages(running)["answer"]["verdict"][0] == "near"
