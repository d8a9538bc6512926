"""Output that is redirected keeps every letter, whatever the machine's code page."""

import os

import pytest

from tests.helpers import run_process

NAME = "Łódź TFR′"


@pytest.mark.parametrize(
    ("arguments", "exit_code", "printed"),
    [
        (["query", f"select '{NAME}'"], 0, NAME),
        (["query", "--format", "csv", f"select '{NAME}'"], 0, NAME),
        (["compile", "--dialect", "spark"], 0, "′"),
        (["load", NAME], 1, NAME),
    ],
)
def test_it_is_utf_8(arguments, exit_code, printed):
    result = run_process(*arguments, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert (result.returncode, printed in result.stdout + result.stderr) == (exit_code, True)
