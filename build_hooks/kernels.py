"""Puts the object code of every kernel into a wheel, which then suits one platform."""

import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_SHIPPED = "tupik/runtime/stored/shipped"


class KernelsHook(BuildHookInterface[Any]):
    _scratch: TemporaryDirectory[str] | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        self._scratch = TemporaryDirectory()
        folder = self._scratch.name
        # No switch of the builder's may change the code.
        environment = {name: text for name, text in os.environ.items() if not name.startswith("NUMBA_")}
        # The source is found as the working folder, since pip hides the path of an editable install.
        environment.pop("PYTHONSAFEPATH", None)
        command = [sys.executable, "-m", "tupik.compiling", folder]
        done = subprocess.run(command, env=environment, cwd=Path(self.root, "src"))
        if done.returncode:
            self.app.display_warning("Some kernels could not be compiled. They will be when they are needed.")
        if os.listdir(folder):
            build_data["force_include"][folder] = _SHIPPED
            build_data["pure_python"] = False
            build_data["tag"] = f"py3-none-{re.sub(r'[-.]', '_', sysconfig.get_platform())}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._scratch is not None:
            self._scratch.cleanup()
