"""Each script of cases.toml succeeds, and leaves a warehouse that gives its right answer."""

import shutil
import tomllib

import pytest

from tests.faults.running import FOLDER
from tests.faults.shell import run_script
from tests.helpers import rows

ALL = tomllib.loads((FOLDER / "cases.toml").read_text(encoding="utf-8"))
CASES = {name: case for name, case in ALL.items() if "script" in case}


@pytest.mark.parametrize("name", CASES)
def test_script(name, tmp_path):
    case = CASES[name]
    done = run_script(case["script"], shutil.copytree(FOLDER / case["folder"], tmp_path / "copy"))
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr
    answer = [cell for row in rows(case["sql"]) for cell in row]
    assert answer == pytest.approx(case["right"], abs=case.get("within", 0.001))
