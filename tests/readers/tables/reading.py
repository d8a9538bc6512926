"""Make tables in memory, read them, and look at their facts."""

import io
import random

import openpyxl
import pyarrow as pa

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError
from tempo_sql.readers.documents import Document
from tempo_sql.readers.facts import RecipeText
from tempo_sql.readers.tables import read_national
from tests.helpers import sampled


def read(content, name="table", recipe=None, **options):
    content = content.encode() if isinstance(content, str) else content
    options = ReadOptions(**{"population": "XX", **options})
    return read_national(Document(name, content), options, recipe and RecipeText("recipe", recipe))


def rows(reading, extras=False):
    """The facts that give rates, or else those of girls and of the whole population."""
    facts = pa.concat_tables(reading.facts).to_pylist()
    return [row for row in facts if row["measure"].startswith(("female", "total")) == extras]


def values(reading, *key):
    """Each fact's value by the columns in `key`: by default its measure, year, age and width."""
    key = key or ("measure", "year", "age", "age_width")
    facts = rows(reading)
    found = {
        tuple(row[name] for name in key) if len(key) > 1 else row[key[0]]: row["value"]
        for row in facts
    }
    assert len(found) == len(facts), "two facts share a key"
    return found


def typed(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def mutated(content, seed):
    """One to three cuts, repeats, swaps or insertions at random places."""
    chance = random.Random(seed)
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(content) + 1)
        end = start + chance.choice([0, 1, 1, 3, 20])
        pieces = [b"", content[start:end] * 2, bytes([chance.randrange(256)]), b"9" * 30, b"null"]
        piece = chance.choice(pieces + [bytes([mark]) for mark in b'";,=()[]{}-.\n0'])
        content = content[:start] + piece + (content[end:] if chance.random() < 0.95 else b"")
    return content


def outcomes_of_mutating(content, times, reader):
    """Which of "facts" and "message" came of it. Any other error, or a negative fact, fails."""
    outcomes = set()
    for seed in sampled(range(times)):
        try:
            tables = list(getattr(reader(mutated(content, seed)), "facts", []))
        except InputError:
            outcomes.add("message")
        else:
            found = [value for table in tables for value in table["value"].to_pylist()]
            assert all(value is None or value >= 0 for value in found)
            outcomes.add("facts")
    return outcomes
