"""The `tempo-sql` program."""

import io
import os
import sys


def main() -> None:
    # The solvers' matrices are too small to gain from threads, which cost time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Arrow's own allocator reserves 1 GB, and its huge pages can take longer to get than to use.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # What is redirected is a file to keep, and a code page would lose letters from it.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")

    from tempo_sql.cli import cli

    cli(prog_name="tempo-sql")


if __name__ == "__main__":
    main()
