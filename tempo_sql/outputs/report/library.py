"""plotly.js and its licence, read from the installed plotly package without importing it."""

from importlib import metadata
from pathlib import Path

from tempo_sql.errors import TempoError

_BUNDLE = "plotly/package_data/plotly.min.js"


def script_and_licence() -> tuple[str, str]:
    try:
        package = metadata.distribution("plotly")
        bundle = Path(str(package.locate_file(_BUNDLE))).read_text("utf-8")
    except (metadata.PackageNotFoundError, FileNotFoundError):
        raise TempoError("The report draws with plotly.js. Run `pip install plotly`.") from None
    licence = package.read_text("licenses/LICENSE.txt") or package.read_text("LICENSE.txt")
    return bundle, licence or package.metadata["License"]
