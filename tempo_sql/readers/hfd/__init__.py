"""The Human Fertility Database's text files, known by their title line."""

import re
from pathlib import PurePath

from msgspec.structs import replace

from tempo_sql.config.keys import flag_for
from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError
from tempo_sql.files.text import peek
from tempo_sql.readers.digests import Only, digests_of, read_changed, rows_of
from tempo_sql.readers.documents import Document
from tempo_sql.readers.facts import PopulationName, Reading, Skipped
from tempo_sql.readers.formats.encodings import code_page_note, text_of
from tempo_sql.readers.gate import check_facts
from tempo_sql.readers.hfd.cells import facts_in
from tempo_sql.readers.hfd.heading import DERIVED, Heading, read_heading
from tempo_sql.readers.hfd.populations import NAMES, code_for
from tempo_sql.readers.scratch import scratch_connection

CREDIT = (
    "Human Fertility Database. Max Planck Institute for Demographic Research and "
    "Vienna Institute of Demography. CC BY 4.0"
)

_MEASURE_NAMES = {
    "rate": "rates",
    "parity_exposure": "exposure by parity",
    "conditional_rate": "conditional rates",
}
_HEEDED = ("population", "rename", "parent", "encoding")
_OF_FIGURE = ["population", "year", "cohort", "age", "age_kind", "birth_order", "value"]
_SHAPE_NAMES = {"square": "squares", "triangle": "triangles"}


def read_hfd(document: Document, options: ReadOptions) -> Reading | Skipped | None:
    """None if the document is not an HFD file."""
    file, content, code_page = document.name, document.content, None
    heading = _heading(file, content)
    if isinstance(heading, Heading) and not (
        content.isascii() and b"\0" not in content[:8] and b"\n" in content
    ):
        text, code_page = text_of(file, content, options.encoding)
        content = _with_line_feeds(text).replace("\xa0", " ").encode()
        heading = _heading(file, content)
    if not isinstance(heading, Heading):
        return heading
    is_table = heading.width > len(heading.keys) + len(heading.orders)
    name = PurePath(file).name
    if is_table and name.replace("pft", "mi") in document.beside - {name}:
        return Skipped(DERIVED)
    wanted = options.population and (code_for(options.population) or options.population)
    names = dict(NAMES)
    if "code" in heading.keys:
        population = wanted
    else:
        own = code_for(heading.population_name) or _code_in_file_name(file)
        if own and wanted in NAMES and wanted != own:
            return Skipped(f"files of other populations than {wanted}")
        population = (own if wanted == own else options.population) or own
        if not population:
            cause = (
                f"'{heading.population_name}' is not one of HFD's populations that are known here"
            )
            raise InputError(file, cause, "Give it a code with --population", line=1)
        names[population] = NAMES.get(
            own or "", PopulationName(heading.population_name or population)
        )

    facts = facts_in(file, content, heading, population)
    orders = list(heading.orders.values())
    is_by_order = heading.measure in ("births", "rate") and orders != [(None, "all")]
    reading = Reading(
        description=f"HFD {_MEASURE_NAMES.get(heading.measure, heading.measure)}"
        f"{' of a period fertility table' if is_table else ''}"
        f"{' by birth order' if is_by_order else ''} in "
        f"{_SHAPE_NAMES.get(heading.shape, f'{heading.shape} parallelograms')}, "
        f"released {heading.released_on}{_ignored(options)}{code_page_note(code_page)}",
        facts=[facts],
        default_source="hfd",
        names=names,
        credit=CREDIT,
        released_on=heading.released_on,
        is_whole_release=True,
    )

    def checked(only: Only) -> Reading:
        chosen = rows_of(only, facts)
        with scratch_connection(len(chosen)) as connection:
            return replace(reading, remarks=tuple(check_facts(connection, file, chosen)))

    # A release moves every line and the date, so all facts are given. Only changed figures are checked.
    digests = digests_of(facts.select(_OF_FIGURE), salt=(heading.measure, heading.shape))
    return read_changed(digests, document.stored_digests, checked)


def _heading(file: str, content: bytes) -> Heading | Skipped | None:
    return read_heading(file, _with_line_feeds(peek(content[:8192])))


def _with_line_feeds(text: str) -> str:
    return text if "\n" in text else text.replace("\r", "\n")


def _ignored(options: ReadOptions) -> str:
    given = [name for name, value in vars(options).items() if value and name not in _HEEDED]
    flags = ", ".join(flag_for(name) for name in given)
    return f" (ignoring {flags}: its heading decides)" if given else ""


def _code_in_file_name(name: str) -> str | None:
    found = re.match(r"([A-Z]{3}[A-Z_]*)(asfr|births|expos|mi\b|pft\b)", PurePath(name).name)
    return found[1] if found else None
