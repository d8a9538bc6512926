"""Runs a shell script whose `tempo-sql` is this process, which saves the imports of each command."""

import contextlib
import subprocess
import tempfile
from pathlib import Path

from tests.helpers import run

# The shell's own pipes carry each call and its exit code, so what the script prints goes to files.
_OPENING = r"""
exchange=$1; shift
exec 3>&1 4<&0 </dev/null >"$exchange/stdout" 2>"$exchange/stderr"
tempo-sql() {
    local code
    printf '%s\0' "$PWD" "$@" >"$exchange/call"; cat >"$exchange/in"; echo >&3; read -r code <&4
    cat "$exchange/out"; cat "$exchange/err" >&2; return "${code:-1}"
}
"""


def run_script(script, folder):
    """As `subprocess.run`. Commands get no variable that the script sets."""
    with tempfile.TemporaryDirectory() as name:
        exchange, command = Path(name), ["bash", "-c", _OPENING + script, "bash", name]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, cwd=folder, **pipes) as shell:
            for _ in shell.stdout:
                directory, *arguments, _ = (exchange / "call").read_text("utf-8").split("\0")
                with contextlib.chdir(directory):
                    result = run(*arguments, input=(exchange / "in").read_bytes())
                (exchange / "out").write_bytes(result.stdout_bytes)
                (exchange / "err").write_bytes(result.stderr_bytes)
                print(result.exit_code, file=shell.stdin, flush=True)
        printed = ((exchange / stream).read_text("utf-8") for stream in ("stdout", "stderr"))
        return subprocess.CompletedProcess(script, shell.returncode, *printed)
