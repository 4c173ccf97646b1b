"""Hatchling, with Numba for a wheel alone: an editable install compiles nothing, and need not wait for it."""

import tomllib
from pathlib import Path
from typing import Any

from hatchling import build
from hatchling.build import (
    build_editable,
    build_sdist,
    build_wheel,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
]


def get_requires_for_build_wheel(config_settings: dict[str, Any] | None = None) -> list[str]:
    project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
    compilers = [name for name in project["dependencies"] if name.startswith(("llvmlite", "numba", "numpy"))]
    return [*build.get_requires_for_build_wheel(config_settings), *compilers]
