"""The names of an input's populations: one spelling for each, `--rename` and `--parent`."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence

import pyarrow as pa
from msgspec.structs import replace

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import RecordError
from tempo_sql.readers.facts import PARTS_SCHEMA, Reading
from tempo_sql.readers.scratch import as_array


def name_key(name: str) -> str:
    """Return what two names share if they differ only in case, spaces or Unicode form."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def renamer(rename: Mapping[str, str]) -> Callable[[str], str]:
    """Return the function that gives a name as `--rename` has it."""
    new_names = {name_key(old): new.strip() for old, new in rename.items()}
    return lambda name: new_names.get(name_key(name), name)


def with_one_spelling(columns: Sequence[pa.Array], rename: Mapping[str, str]) -> list[pa.Array]:
    """Return columns of names, with all that are or will be one name written as the commonest of them."""
    renamed = renamer(rename)
    given = {name for names in columns for name in names.dictionary_encode().dictionary.to_pylist()}
    if len({name_key(renamed(name)) for name in given}) == len(given):
        return list(columns)
    counted = (it for names in columns for it in names.drop_null().value_counts().to_pylist())
    counts = sorted((-it["counts"], it["values"]) for it in counted)
    usual = {name_key(renamed(name)): name for _, name in reversed(counts)}
    return [respelt(it, lambda name: usual.get(name_key(renamed(name)), name)) for it in columns]


def with_names_applied(file: str, reading: Reading, options: ReadOptions) -> Reading:
    """Return the reading with its populations renamed, and as parts of `--parent`."""
    if not options.rename and not options.parent:
        return reading
    renamed = renamer(options.rename)

    def in_table(table: pa.Table) -> pa.Table:
        for at, name in enumerate(table.column_names):
            if name in ("population", "parent"):
                table = table.set_column(at, name, respelt(as_array(table[name]), renamed))
        return table

    reading = replace(
        reading,
        facts=[in_table(facts) for facts in reading.facts],
        monthly=reading.monthly and in_table(reading.monthly),
        parts=reading.parts and in_table(reading.parts),
        names={renamed(code): name for code, name in reading.names.items()},
        digests={renamed(code): digest for code, digest in reading.digests.items()},
        remarks=tuple(
            remark._replace(population=remark.population and renamed(remark.population))
            for remark in reading.remarks
        ),
    )
    if options.rename:
        _refuse_repeats(file, reading)
    return _as_parts_of(file, reading, options.parent) if options.parent else reading


def _refuse_repeats(file: str, reading: Reading) -> None:
    facts = pa.concat_tables(reading.facts) if reading.facts else None
    for table in filter(None, [facts, reading.monthly]):
        key = [
            name
            for name in table.column_names
            if name not in ("value", "flags", "line", "is_absent")
        ]
        counts = table.unify_dictionaries().group_by(key).aggregate([([], "count_all")])
        if len(counts) < len(table):
            row = counts.sort_by([("count_all", "descending")]).slice(0, 1).to_pylist()[0]
            cause = f"--rename gives {row['population']} two figures for one cell in {row['year']}"
            raise RecordError(
                file, cause, "Rename only spellings of one place; add places up with --parent"
            )


def _as_parts_of(file: str, reading: Reading, parent: str) -> Reading:
    """Where the input has a hierarchy of its own, its top becomes the parts."""
    own = reading.parts.to_pylist() if reading.parts else []
    tables = [table for table in (*reading.facts, reading.monthly) if table]
    names = [name for table in tables for name in table["population"].unique().to_pylist()]
    names += [*reading.digests, *(row["parent"] for row in own)]
    parent = next((name for name in names if name_key(name) == name_key(parent)), parent)
    placed = {parent, *(row["population"] for row in own)}
    rows = own + [
        {"population": name, "parent": parent}
        for name in dict.fromkeys(names)
        if name not in placed
    ]
    if not rows:
        raise RecordError(file, f"holds no population but {parent} itself", "Leave --parent out")
    return replace(reading, parts=pa.Table.from_pylist(rows, PARTS_SCHEMA))


def respelt(names: pa.Array, new_name: Callable[[str], str]) -> pa.Array:
    """Return a column with other names, each of which is looked up once."""
    encoded = names.dictionary_encode()
    distinct = pa.array(map(new_name, encoded.dictionary.to_pylist()), pa.string())
    return distinct.dictionary_encode().take(encoded.indices).cast(names.type)
