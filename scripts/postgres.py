"""A throwaway PostgreSQL server on loopback, for the tests and the benchmarks."""

import contextlib
import os
import pwd
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psycopg

PASSWORD = "s3cret-Zq9"
NEEDS = "needs PostgreSQL's server programs, such as Debian's package postgresql"


@dataclass(frozen=True)
class Database:
    port: int
    name: str

    @property
    def url(self):
        return f"postgresql://owner@127.0.0.1:{self.port}/{self.name}"

    def connect(self):
        return psycopg.connect(self.url, password=PASSWORD, autocommit=True)

    def run(self, sql):
        with self.connect() as session:
            cursor = session.execute(sql)
            return cursor.fetchall() if cursor.description else None


def server_programs():
    """Returns their folder, or None where they are absent."""
    found = [*Path("/usr/lib/postgresql").glob("*/bin/initdb"), shutil.which("initdb")]
    return found[0] and Path(found[0]).parent


def _as_ordinary_user(folder):
    """PostgreSQL refuses to run as root."""
    if os.geteuid():
        return {}
    nobody = pwd.getpwnam("nobody")
    os.chown(folder, nobody.pw_uid, nobody.pw_gid)
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


def _wait_until_up(database, process):
    while process.poll() is None:
        try:
            return database.run("select 1")
        except psycopg.OperationalError:
            time.sleep(0.05)
    raise RuntimeError("PostgreSQL did not start")


@contextlib.contextmanager
def server(programs):
    with tempfile.TemporaryDirectory() as folder, socket.socket() as probe:
        options = {"cwd": folder, "stdout": subprocess.DEVNULL, **_as_ordinary_user(folder)}
        Path(folder, "password").write_text(PASSWORD)
        Path(folder, "password").chmod(0o644)
        setup = "-D data -U owner -A scram-sha-256 --pwfile password -E UTF8 --no-locale --no-sync"
        subprocess.run([programs / "initdb", *setup.split()], check=True, **options)
        probe.bind(("127.0.0.1", 0))
        database = Database(probe.getsockname()[1], "postgres")
        probe.close()
        flags = f"-D data -F -h 127.0.0.1 -p {database.port} -c unix_socket_directories= -c wal_level=logical"
        flags += " -c log_min_messages=fatal -c autovacuum=off"
        with subprocess.Popen([programs / "postgres", *flags.split()], **options) as process:
            try:
                _wait_until_up(database, process)
                yield database
            finally:
                process.send_signal(signal.SIGQUIT)
