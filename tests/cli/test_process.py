"""What only a real process shows: imports, signals, pipes and encodings."""

import errno
import os
import signal
import subprocess
import sys
import time

import pytest
from typer.testing import CliRunner

import tupik
from tests.batches import easy, endless, finish, objects, optimum, saved, start
from tests.processes import empty_caches, python, script
from tupik.cli.app import app
from tupik.cli.console import say

posix = pytest.mark.skipif(os.name != "posix", reason="needs process groups")


def test_version():
    assert finish(start("--version")) == (0, f"tupik {tupik.__version__}\n", "")


def test_help_imports_nothing_heavy():
    status, output, imports = finish(start("--help", PYTHONPROFILEIMPORTTIME="1"))
    packages = {line.rpartition("|")[2].strip().partition(".")[0] for line in imports.splitlines()}
    assert status == 0
    assert "solve" in output
    assert "typer" in packages
    assert not packages & {"numpy", "numba", "rich", "psutil", "distributed", "matplotlib"}


@pytest.mark.parametrize("name", [command.name for command in app.registered_commands])
def test_every_commands_help_has_an_example(name):
    _, _, examples = CliRunner().invoke(app, [name, "--help"]).stdout.partition("Example")
    assert f"tupik {name}" in examples


def test_an_ascii_terminal_gets_the_whole_answer(tmp_path):
    path = tmp_path / "names.csv"
    path.write_text(f"name,value,weight\nМост,{10**30},1\n", "utf-8")
    status, output, _ = finish(start("solve", path, "--capacity", 1, PYTHONIOENCODING="ascii", COLUMNS="20"))
    assert status == 0
    assert rf"\u041c\u043e\u0441\u0442  {10**30}" in output


def test_a_closed_pipe_ends_quietly(tmp_path):
    with start("solve", *[saved(tmp_path, easy(0))] * 3) as process:
        process.stdout.close()
        errors = process.stderr.read()
    assert process.returncode == 0
    assert all("columns used" in line for line in errors.splitlines())


def test_jobs_keep_the_order_and_survive_a_bad_file(tmp_path):
    batch = [easy(seed) for seed in range(20)]
    files = [saved(tmp_path, instance) for instance in batch]
    status, output, errors = finish(start("solve", *files[:9], tmp_path, *files[9:], "--jobs", 2, "--json"))
    assert status == 2
    assert [(line["file"], line["value"]) for line in objects(output)] == list(
        zip(files, map(optimum, batch), strict=True)
    )
    assert all(line.startswith("tupik: ") for line in errors.splitlines())


@posix
@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_prints_the_best_answer_and_leaves_no_worker(tmp_path, jobs):
    files = [saved(tmp_path, easy(0, items=4)), *[saved(tmp_path, endless())] * 6]
    process = start("solve", *files, "--method", "exhaustive", "--json", "--jobs", jobs, "--time-limit", 60)
    process.stdout.readline()
    time.sleep(1)
    os.killpg(process.pid, signal.SIGINT)
    status, output, errors = finish(process)
    (line,) = objects(output)
    assert (status, line["status"]) == (130, "interrupted")
    assert 0 < line["value"] < line["bound"]
    assert all(line.startswith("tupik: ") for line in errors.splitlines())


def test_the_exit_does_not_wait_for_the_compiler(tmp_path):
    script = (
        "import threading; from tupik.__main__ import main;"
        "threading.Thread(target=threading.Event().wait, name='tupik-compiler').start(); main()"
    )
    arguments = ["solve", saved(tmp_path, endless()), "--method", "exhaustive", "--time-limit", "0"]
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 3
    assert "Stopped at the time limit" in done.stdout


def after(damage, *arguments, **environment):
    """The command, in a process where something is broken."""
    return python(
        *script(f"{damage}; from tupik.__main__ import main; main()"),
        *arguments,
        TUPIK_COMPILE="always",
        **environment,
    )


def test_without_numba_the_command_answers_with_one_warning(tmp_path):
    (tmp_path / "numbers").write_text("".join(f"{3**power % 10**9}\n" for power in range(30, 64)))
    done = after(
        "import sys; sys.modules['numba'] = None", "partition", tmp_path / "numbers", **empty_caches(tmp_path)
    )
    assert (done.returncode, done.stderr.count("tupik: warning: Numba cannot be used")) == (0, 1)
    assert "Optimal: difference" in done.stdout
    assert all(line.startswith("tupik: ") for line in done.stderr.splitlines())


@pytest.mark.parametrize(
    "damage",
    [
        "import sys; sys.modules['numpy'] = None",
        "import sys; sys.modules['typer'] = None; sys.argv.append('--help')",
        "import tupik.solvers.sums.halving as h; h.confirm = lambda *_: 1 / 0",
        "import sys, tupik.solvers.sums.halving as h; h.confirm = lambda *_: sys.exit(1)",
        "import sys, tupik.solvers.sums.halving as h; h.confirm = lambda *_: sys.exit('gone')",
    ],
)
def test_no_fault_looks_like_infeasible(damage, tmp_path):
    done = after(damage, "partition", saved(tmp_path, easy(0, items=2)), "--weight", "weight")
    assert done.returncode == 70
    assert "a fault in Tupik or its installation" in done.stderr
    assert "Traceback" not in done.stderr


def test_help_into_a_closed_pipe_is_not_infeasible():
    with start("--help") as process:
        process.stdout.close()
        assert process.stderr.read() == ""
    assert process.returncode == 0


def test_on_windows_a_closed_pipe_is_einval(monkeypatch):
    class Closed:
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    with monkeypatch.context() as patch, pytest.raises(BrokenPipeError):
        patch.setattr(sys, "platform", "win32")
        patch.setattr(sys, "stdout", Closed())
        say("answer")


@posix
def test_one_ctrl_d_ends_typed_input():
    import pty

    keyboard, terminal = pty.openpty()
    command = [sys.executable, "-m", "tupik", "partition", "-"]
    with subprocess.Popen(
        command, stdin=terminal, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        os.write(keyboard, b"3\n4\n9\n\x04")
        status, output, _ = finish(process)
    os.close(keyboard)
    os.close(terminal)
    assert status == 0
    assert "difference 2" in output


def test_shell_completion():
    process = start(_TUPIK_COMPLETE="complete_bash", COMP_WORDS="tupik solve --cap", COMP_CWORD="2")
    assert finish(process)[:2] == (0, "--capacity\n")
