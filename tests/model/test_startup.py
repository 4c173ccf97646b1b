"""What a fresh process imports, compiles and caches."""

import os
import subprocess
import sys
import textwrap

KERNEL = """
import numpy as np
from helpers import bump
from tupik.model.kernels import kernel
from tupik.model.watch import Watch

@kernel
def total(numbers):
    return bump(numbers[0])

answer = Watch().call(total, np.ones(1, np.int64), steps=10**9)
print(answer, sum(total.compiled.stats.cache_hits.values()))
"""


def python(*arguments, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "TUPIK_COMPILE"}
    done = subprocess.run(
        [sys.executable, *arguments], env=inherited | environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


def with_helper(folder, increment):
    helper = f"from tupik.model.kernels import helper\n@helper\ndef bump(x):\n    return x + {increment}\n"
    (folder / "helpers.py").write_text(helper)
    if not (folder / "main.py").exists():
        (folder / "main.py").write_text(KERNEL)
    return str(folder / "main.py")


def test_small_problems_need_no_compiler_until_they_add_up():
    script = """
        import sys, tupik
        print("numpy" in sys.modules)
        tupik.knapsack([3, 6, 7, 5], [7, 5, 3, 2], 9)
        print("numba" in sys.modules)
        for _ in range(5000):
            tupik.knapsack([3, 6, 7, 5], [7, 5, 3, 2], 9)
        print("numba" in sys.modules)
    """
    assert python("-c", textwrap.dedent(script)) == ["False", "False", "True"]


def test_the_cache_is_used_and_notices_a_changed_helper(tmp_path):
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert python(with_helper(tmp_path, 1), **cache) == ["2", "0"]
    assert python(with_helper(tmp_path, 1), **cache) == ["2", "1"]
    assert python(with_helper(tmp_path, 10), **cache) == ["11", "0"]
    for entry in (tmp_path / "cache").rglob("*.nb?"):
        entry.write_bytes(b"damaged")
    assert python(with_helper(tmp_path, 10), **cache) == ["11", "0"]
    assert python(with_helper(tmp_path, 10), **cache) == ["11", "1"]


def test_no_cache_folder_can_be_made(tmp_path):
    blocked = tmp_path / "__pycache__"
    blocked.write_text("a file where the folder would go")
    nowhere = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"], str(blocked / "below"))
    for _ in range(2):
        assert python(with_helper(tmp_path, 1), **nowhere) == ["2", "0"]
