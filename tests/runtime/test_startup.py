"""What a fresh process imports, compiles and loads."""

from tests.processes import empty_caches, printed, python, script

KERNEL = """
import sys
import numpy as np
from constants import SCALE
from helpers import bump
from tupik.runtime.kernels import kernel
from tupik.runtime.watch import Watch

@kernel
def total(numbers):
    return SCALE * bump(numbers[0])

answer = Watch().call(total, np.ones(1, np.int64), steps=10**9)
assert total.compiled is not None
print(answer, "compiled" if "numba" in sys.modules else "loaded")
"""
GREEDY = "solve", "examples/projects.csv", "--method", "greedy"


def with_helper(folder, increment, scale=1):
    (folder / "constants.py").write_text(f"SCALE = {scale}\n")
    helper = (
        f"from tupik.runtime.primitives import helper\n@helper\ndef bump(x):\n    return x + {increment}\n"
    )
    (folder / "helpers.py").write_text(helper)
    (folder / "main.py").write_text(KERNEL)
    return str(folder / "main.py")


def test_small_problems_need_no_machine_code_until_they_add_up():
    solves = script("""
        import sys, tupik
        print("numpy" in sys.modules)
        tupik.knapsack([3, 6, 7, 5], [7, 5, 3, 2], 9)
        print("llvmlite" in sys.modules)
        for _ in range(5000):
            tupik.knapsack([3, 6, 7, 5], [7, 5, 3, 2], 9)
        print("llvmlite" in sys.modules)
    """)
    assert printed(*solves) == ["False", "False", "True"]


def test_stored_code_is_loaded_without_numba_until_its_source_changes(tmp_path):
    caches = empty_caches(tmp_path)
    assert printed(with_helper(tmp_path, 1), **caches) == ["2", "compiled"]
    assert printed(with_helper(tmp_path, 1), **caches) == ["2", "loaded"]
    assert printed(with_helper(tmp_path, 10), **caches) == ["11", "compiled"]
    assert printed(with_helper(tmp_path, 1, scale=50), **caches) == ["100", "compiled"]


def test_damaged_code_is_replaced(tmp_path):
    caches = empty_caches(tmp_path)
    printed(with_helper(tmp_path, 1), **caches)
    (stored,) = tmp_path.rglob("*.code")
    stored.write_bytes(stored.read_bytes()[:-100])
    assert printed(with_helper(tmp_path, 1), **caches) == ["2", "compiled"]
    assert printed(with_helper(tmp_path, 1), **caches) == ["2", "loaded"]


def test_no_cache_folder_can_be_made(tmp_path):
    blocked = tmp_path / "blocked"
    blocked.write_text("a file where the folders would go")
    assert printed(with_helper(tmp_path, 1), **empty_caches(blocked)) == ["2", "compiled"]

    refused = python("-m", "tupik", "compile", **empty_caches(blocked))
    assert refused.returncode == 2
    assert "set NUMBA_CACHE_DIR" in refused.stderr


def test_a_command_that_waits_says_so_once_and_names_the_remedy(tmp_path):
    environment = empty_caches(tmp_path) | {"TUPIK_COMPILE": "always"}
    first, second = (python("-m", "tupik", *GREEDY, **environment) for _ in range(2))
    assert (first.returncode, first.stdout) == (second.returncode, second.stdout)
    assert (first.stderr.count("tupik compile"), second.stderr.count("tupik compile")) == (1, 0)


def test_compile_makes_what_is_lacking_and_then_nothing(tmp_path):
    with_one_kernel = script("""
        from tupik.compiling import catalogue, workers
        from tupik.__main__ import main
        workers.lacking = lambda: [form for form in catalogue.forms()[-1:] if not form.is_stored]
        main()
    """)
    first, second = (python(*with_one_kernel, "compile", **empty_caches(tmp_path)) for _ in range(2))
    assert first.stdout.startswith("Compiled 1 kernel in")
    assert "1 of 1" in first.stderr
    assert (second.stdout, second.stderr) == ("Nothing to compile: every kernel is ready.\n", "")


def test_a_plain_command_line_needs_neither_typer_nor_llvm():
    solves = script("""
        import atexit, sys
        from tupik.__main__ import main
        atexit.register(lambda: print({"typer", "llvmlite"}.isdisjoint(sys.modules)))
        main()
    """)
    done = python(*solves, "solve", "examples/projects.csv")
    assert (done.returncode, done.stdout.split()[-1]) == (0, "True")
