import ast
import subprocess
import sys
from pathlib import Path

import tempo_sql
from tests.helpers import CHECKOUT


def test_an_editor_finds_each_public_name_where_a_program_does():
    stub = ast.parse(Path(tempo_sql.__file__).with_suffix(".pyi").read_text("utf-8"))
    imports = {
        alias.asname: f"tempo_sql.{node.module}"
        for node in stub.body
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    assert {*imports, "__version__"} == set(tempo_sql.__all__)
    assert {name: getattr(tempo_sql, name).__module__ for name in imports} == imports
    assert Path(tempo_sql.__file__).with_name("py.typed").exists()


def test_importing_the_package_imports_no_library():
    script = "import sys, tempo_sql; print({'duckdb', 'numpy', 'pyarrow'} & set(sys.modules))"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=CHECKOUT, text=True)
    assert printed == "set()\n"
