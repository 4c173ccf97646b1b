"""What a fresh process imports, compiles and caches."""

import textwrap

from tests.processes import printed

KERNEL = """
import numpy as np
from constants import SCALE
from helpers import bump
from tupik.runtime.kernels import kernel
from tupik.runtime.watch import Watch

@kernel
def total(numbers):
    return SCALE * bump(numbers[0])

answer = Watch().call(total, np.ones(1, np.int64), steps=10**9)
print(answer, sum(total.compiled.stats.cache_hits.values()))
"""


def with_helper(folder, increment, scale=1):
    (folder / "constants.py").write_text(f"SCALE = {scale}\n")
    helper = (
        f"from tupik.runtime.primitives import helper\n@helper\ndef bump(x):\n    return x + {increment}\n"
    )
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
    assert printed("-c", textwrap.dedent(script)) == ["False", "False", "True"]


def test_the_cache_is_used_and_notices_a_changed_helper(tmp_path):
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert printed(with_helper(tmp_path, 1), **cache) == ["2", "0"]
    assert printed(with_helper(tmp_path, 1), **cache) == ["2", "1"]
    assert printed(with_helper(tmp_path, 10), **cache) == ["11", "0"]
    for entry in (tmp_path / "cache").rglob("*.nb?"):
        entry.write_bytes(b"damaged")
    assert printed(with_helper(tmp_path, 10), **cache) == ["11", "0"]
    assert printed(with_helper(tmp_path, 10), **cache) == ["11", "1"]


def test_the_cache_notices_a_changed_constant(tmp_path):
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert printed(with_helper(tmp_path, 1), **cache) == ["2", "0"]
    assert printed(with_helper(tmp_path, 1, scale=50), **cache) == ["100", "0"]


def test_no_cache_folder_can_be_made(tmp_path):
    blocked = tmp_path / "__pycache__"
    blocked.write_text("a file where the folder would go")
    nowhere = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"], str(blocked / "below"))
    for _ in range(2):
        assert printed(with_helper(tmp_path, 1), **nowhere) == ["2", "0"]
