"""Where the SQL lives: inside an installed package, or at the top of a checkout."""

import glob
import hashlib
import os
from functools import cache
from pathlib import Path

from tempo_sql.version import VERSION

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

SQL = _ROOT / "sql"
MIGRATIONS = _ROOT / "migrations"
PREBUILT = _PACKAGE / "prebuilt"

# With the SQL and the migrations, these decide what is derived from the facts.
_RESULTS_DEPEND_ON = (
    "config/settings.py",
    "models/**/*.py",
    "solvers/**/*.json",
    "solvers/**/*.py",
    "store/batches.py",
    "store/definitions.py",
    "store/derived.py",
    "store/macros.py",
    "udfs/**/*.py",
)


@cache
def code_signature() -> str:
    """Returns a hash of the code that results depend on."""
    digest = hashlib.sha256()
    folders = [(SQL, "**/*.sql"), (MIGRATIONS, "*.sql")]
    for folder, pattern in folders + [(_PACKAGE, pattern) for pattern in _RESULTS_DEPEND_ON]:
        # Every command waits for this, and Path takes longer over 300 names than reading the files.
        for name in sorted(glob.glob(pattern, root_dir=folder, recursive=True)):  # noqa: PTH207
            with open(f"{folder}/{name}", "rb", buffering=0) as file:  # noqa: PTH123
                digest.update(name.encode() + file.read())
    return digest.hexdigest()


def cache_home() -> Path:
    """It is safe to delete."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(home) / "tempo_sql"


def cache_folder() -> Path:
    """Where to keep what follows from the code alone. An install brings it, until the code is edited."""
    name = f"{VERSION}-{code_signature()[:32]}"
    return PREBUILT / name if (PREBUILT / name).is_dir() else cache_home() / name
