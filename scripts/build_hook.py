"""Has hatch run `scripts.prebuild` for each wheel and editable install."""

import subprocess
import sys
import tempfile

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class PrebuildHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        command = [sys.executable, "-m", "scripts.prebuild"]
        if version != "editable":
            command.append(self._scratch.name)
            build_data["force_include"][self._scratch.name] = "tempo_sql/prebuilt"
        subprocess.run(command, cwd=self.root, check=True)

    def finalize(self, version: str, build_data: dict, artifact_path: str) -> None:
        self._scratch.cleanup()
