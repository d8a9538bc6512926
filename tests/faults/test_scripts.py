"""Each script of cases.toml succeeds, and leaves a warehouse that gives its right answer."""

import os
import shlex
import shutil
import subprocess
import tomllib

import pytest

from tests.faults.running import FOLDER
from tests.helpers import CHECKOUT, PROGRAM, rows

ALL = tomllib.loads((FOLDER / "cases.toml").read_text(encoding="utf-8"))
CASES = {name: case for name, case in ALL.items() if "script" in case}


@pytest.mark.parametrize("name", CASES)
def test_script(name, tmp_path):
    case = CASES[name]
    done = subprocess.run(
        ["bash", "-c", f'tempo-sql() {{ {shlex.join(PROGRAM)} "$@"; }}\n{case["script"]}'],
        cwd=shutil.copytree(FOLDER / case["folder"], tmp_path / "copy"),
        env={**os.environ, "PYTHONPATH": str(CHECKOUT)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr
    answer = [cell for row in rows(case["sql"]) for cell in row]
    assert answer == pytest.approx(case["right"], abs=case.get("within", 0.001))
