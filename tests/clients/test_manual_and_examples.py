import re
import zipfile

import pytest

from tests.helpers import CHECKOUT


@pytest.mark.filterwarnings("ignore:pandas only supports SQLAlchemy")
def test_the_python_of_the_manual_runs(demo_warehouse, monkeypatch):
    monkeypatch.setenv("TEMPO_SQL_WAREHOUSE", str(demo_warehouse))
    page, names = (CHECKOUT / "docs" / "python.md").read_text("utf-8"), {}
    exec("".join(re.findall(r"(?s)```python\n(.*?)```", page)), names)
    assert (len(names["in_pandas"]), len(names["in_polars"]), len(names["figure"].data)) == (
        11,
        11,
        3,
    )


def test_the_superset_file_holds_its_folder():
    example = CHECKOUT / "examples" / "superset"
    with zipfile.ZipFile(example / "dashboard.zip") as bundle:
        zipped = {name: bundle.read(name) for name in bundle.namelist() if name.endswith(".yaml")}
    files = example.glob("dashboard/**/*.yaml")
    assert zipped == {file.relative_to(example).as_posix(): file.read_bytes() for file in files}
