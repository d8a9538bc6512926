"""Runs a released commit, from the checkout's history."""

import io
import os
import subprocess
import sys
import zipfile

import pytest

from tests.helpers import CHECKOUT


def checked_out(commit, folder):
    archive = subprocess.run(
        ["git", "archive", "--format=zip", commit], cwd=CHECKOUT, capture_output=True
    )
    if archive.returncode:
        pytest.skip(f"needs commit {commit} in the checkout's history")
    with zipfile.ZipFile(io.BytesIO(archive.stdout)) as files:
        files.extractall(folder)
    return folder


def python(tree, *arguments):
    done = subprocess.run(
        [sys.executable, "-P", *map(str, arguments)],
        env={**os.environ, "PYTHONPATH": str(tree)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def close_to(expected, within):
    return [pytest.approx(row, abs=within) for row in expected]
