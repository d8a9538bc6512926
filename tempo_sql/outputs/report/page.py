"""Puts the template, styles, scripts, data and chart library together as one HTML text."""

import html
import json
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import quote

from tempo_sql.outputs.report.library import script_and_licence
from tempo_sql.outputs.report.packing import packed

_HERE = Path(__file__).parent


def render(data: dict[str, Any]) -> str:
    library, licence = script_and_licence()
    return Template((_HERE / "page.html").read_text("utf-8")).substitute(
        styles="\n".join(file.read_text("utf-8") for file in sorted(_HERE.glob("styles/*.css"))),
        modules=_script_json({"imports": _modules()}),
        data=_script_json(packed(data)),
        library=library,
        licence=html.escape(licence),
    )


def _modules() -> dict[str, str]:
    """An import map that holds each script whole, so that they stay modules and need no bundler."""
    scripts = _HERE / "scripts"
    imports = {}
    for file in sorted(scripts.rglob("*.js")):
        name = f"report/{file.relative_to(scripts).as_posix()}"
        code = f"{file.read_text('utf-8')}//# sourceURL={name}"
        imports[name] = "data:text/javascript;charset=utf-8," + quote(code, safe=" /(){}[],;:=.")
    return imports


def _script_json(value: Any) -> str:
    """JSON in which no text can close its script element."""
    text = json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.replace("<", "\\u003c")
