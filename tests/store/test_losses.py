"""What a nightly refresh must not let pass in silence."""

import os
import tomllib

import pytest

import tempo_sql
from tempo_sql.config import edits
from tempo_sql.config.inputs import input_from
from tests.helpers import one, run, write_hfd
from tests.nights import Night, nightly
from tests.real_data import real

COUNTS = "select [count(tfr), count(tfr_bf)] from period_indicators"


def cut_before(year):
    def cut(file):
        text = file.read_bytes()
        file.write_bytes(text[: text.index(b"\n" + year) + 1])

    return cut


@nightly
@pytest.mark.parametrize(
    ("name", "spoil", "cause"),
    [
        ("SWE_Exposure.txt", lambda file: file.write_text("Service Unavailable\n"), "Unavailable"),
        ("SWE_Exposure.txt", cut_before(b"2019"), "SWE lost years"),
        ("SWE_ASFR_BO.txt", lambda file: file.unlink(), "SWE lost years"),
        ("SWE_ASFR_BO.txt", cut_before(b"2019"), "SWE lost years"),
    ],
)
def test_one_spoilt_file_of_a_folder_keeps_the_last_good_data(source, name, spoil, cause):
    for file in {"SWE_Births.txt", "SWE_Exposure.txt", name}:
        lines = real(f"hfd/sweden-2023/{file}").read_bytes().splitlines(keepends=True)
        recent = [line for line in lines[3:] if line.lstrip() > b"2010"]
        (source.folder / file).write_bytes(b"".join([*lines[:3], *recent]))
    source.add(source.folder)
    yield Night()
    before = source.one(COUNTS)
    spoil(source.folder / name)
    yield Night(fails=True)
    assert cause in source.failure
    assert source.one(COUNTS) == before


def test_a_file_cut_within_its_last_number_is_refused(tmp_path):
    file = write_hfd(tmp_path / "women.txt", lambda *_: "68864.87", kind="exposure")
    file.write_text(file.read_text().removesuffix("\n"))
    assert tempo_sql.load(file, dry_run=True).notes
    file.write_text(file.read_text().removesuffix("8864.87"))
    with pytest.raises(tempo_sql.InputError, match=r"line 355: .*'6', so the file is cut off"):
        tempo_sql.load(file)


def test_junk_in_a_folder_is_named_and_refused_if_it_poses_as_hfds(tmp_path):
    write_hfd(tmp_path / "d" / "rates.txt")
    (tmp_path / "d" / "notes.txt").write_text("Downloaded in May.\n")
    assert "notes.txt holds no table" in tempo_sql.load(tmp_path / "d", dry_run=True).notes[-1]
    (tmp_path / "d" / "notes.txt").rename(tmp_path / "d" / "SWEasfrRRbo.txt")
    with pytest.raises(tempo_sql.InputError, match=r"SWEasfrRRbo.txt: .*holds no table"):
        tempo_sql.load(tmp_path / "d")


def test_an_empty_tempo_toml_is_said_to_name_no_source(warehouse):
    warehouse.mkdir()
    (warehouse / "tempo.toml").touch()
    assert "names no source" in run("refresh").stdout


def test_a_source_that_tempo_toml_no_longer_names_is_kept_and_reported(file, warehouse):
    (warehouse / "tempo.toml").unlink()
    assert "hfd is no longer in tempo.toml" in run("refresh").stdout
    assert run("status", "--check").exit_code == 1
    assert one("select count(tfr) from period_indicators") == 8


@pytest.mark.parametrize(
    "layout", ['sources = {a = [{path = "x"}]}\n', '[sources]\na = [{path = "x"}]\n']
)
def test_inputs_are_added_to_a_tempo_toml_that_was_written_inline(tmp_path, layout):
    (config := tmp_path / "tempo.toml").write_text(layout)
    entries = {"a": [{"path": "x"}, {"path": "y"}], "b": [{"path": "y"}]}
    for name, own in entries.items():
        inputs = [input_from(entry, tmp_path) for entry in own]
        config.write_text(edits.with_inputs(config, {name: inputs}))
    assert tomllib.loads(config.read_text())["sources"] == entries


def test_load_adds_to_such_a_tempo_toml(file, warehouse, tmp_path):
    (warehouse / "tempo.toml").write_text(f'sources = {{hfd = [{{path = "{file}"}}]}}\n')
    tempo_sql.load(other := write_hfd(tmp_path / "other.txt", name="Norway"))
    sources = tomllib.loads((warehouse / "tempo.toml").read_text())["sources"]
    assert sources == {"hfd": [{"path": str(file)}, {"path": str(other)}]}


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_the_last_source_can_be_removed_and_loaded_again(file, warehouse, line_end):
    config = warehouse / "tempo.toml"
    config.write_text("# Ours.\n" + config.read_text(), newline=line_end)
    tempo_sql.remove("hfd")
    assert tomllib.loads(config.read_text()) == {}
    tempo_sql.load(file)
    assert config.read_text().startswith("# Ours.\n")
    assert one("select count(tfr) from period_indicators") == 8


def test_odd_names_and_values_get_a_message(tmp_path):
    write_hfd(tmp_path / "d" / os.fsdecode(b"f\xe4r.txt"))
    for arguments, message in [
        (["load", tmp_path / "d"], "f?r.txt: has a name that is not valid Unicode"),
        (["load", "~nobody-at-all/a.txt"], "no such file"),
        (["query", "select 'infinity'::date"], "Cast it to varchar"),
    ]:
        result = run(*arguments)
        assert (result.exit_code, message in result.stderr) == (1, True)


@nightly
def test_a_file_of_gaps_or_zeros_has_a_finding(source):
    write_hfd(source.folder / "gaps.txt", lambda *_: ".")
    write_hfd(source.folder / "zeros.txt", lambda *_: 0, name="Norway")
    source.add(source.folder)
    yield Night()
    found = set(source.rows("""select population, "check" from findings"""))
    assert {("SWE", "no_figures"), ("NOR", "no_births")} <= found
