"""The platform that object code is for, and the levels of instructions that its processors may have."""

import os
import struct
import sys
from collections.abc import Mapping
from functools import cache

import numpy as np

# The levels of the x86-64 psABI, by LLVM's names, each with all that it adds to the one before.
_X86_LEVELS = {
    "x86-64": "",
    "x86-64-v3": "cx16 sahf popcnt sse3 sse4.1 sse4.2 ssse3 avx avx2 bmi bmi2 f16c fma lzcnt movbe xsave",
    "x86-64-v4": "avx512f avx512bw avx512cd avx512dq avx512vl",
}
_ANY_PROCESSOR = "generic"


@cache
def platform() -> str:
    """All that object code assumes of the process, beside the processor's level."""
    on_windows = os.environ.get("PROCESSOR_ARCHITECTURE", "").lower()
    machine = os.uname().machine if hasattr(os, "uname") else on_windows
    numpy = np.__version__.partition(".")[0]  # whose arrays the code looks into
    return f"{sys.platform} {machine} {struct.calcsize('P')} {object.__basicsize__} numpy {numpy}"


def levels() -> list[str]:
    """Those that a wheel for this platform carries, the plainest first."""
    is_x86 = any(name in platform() for name in ("x86_64 8", "amd64 8"))
    return list(_X86_LEVELS) if is_x86 else [_ANY_PROCESSOR]


def levels_with(features: Mapping[str, bool]) -> list[str]:
    """The levels that a processor with these features can run, the best first."""
    usable = []
    for level in levels():
        if not all(features.get(feature) for feature in _X86_LEVELS.get(level, "").split()):
            break
        usable.append(level)
    return usable[::-1]


@cache
def levels_here() -> list[str]:
    """LLVM counts a feature only if the system saves its registers too. Numba's own switches are obeyed."""
    from llvmlite import binding as llvm

    if os.environ.get("NUMBA_CPU_NAME") == _ANY_PROCESSOR or os.environ.get("NUMBA_ENABLE_AVX") == "0":
        return levels_with({})
    try:
        return levels_with(llvm.get_host_cpu_features())
    except RuntimeError:  # LLVM cannot tell on this system
        return levels_with({})
