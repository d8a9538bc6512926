import re
import shlex

import click
import pytest

import tempo_sql
from scripts.reference import reference
from tempo_sql.cli import cli
from tempo_sql.config.settings import Settings
from tempo_sql.readers.plain.columns import BY_AGE, BY_MONTH, MEMBERSHIPS
from tempo_sql.readers.tables.recipes.model import ROLES, Recipe, Table
from tests.helpers import CHECKOUT, run

REFERENCE = CHECKOUT / "docs" / "reference.md"
README = CHECKOUT / "README.md"
EXAMPLES = sorted(CHECKOUT.glob("examples/*/README.md"))
PAGES = {
    page: page.read_text("utf-8")
    for page in [README, *sorted(CHECKOUT.glob("docs/*.md")), *EXAMPLES]
    if page != REFERENCE
}
# A query whose answer is printed below it is a worked question, and runs on real data.
QUERY = r"```sql\n([^`]*)```"
ANSWER = r"\n\n```text\n([^`]*)```"


@pytest.fixture(scope="module")
def generated_reference():
    return reference()


def found(pattern):
    return [
        pytest.param(match, id=f"{page.stem}-{number}")
        for page, text in PAGES.items()
        for number, match in enumerate(re.findall(pattern, text), start=1)
    ]


@pytest.mark.parametrize("sql", found(QUERY + r"(?!\n\n```text)"))
def test_every_query_runs_and_gives_rows(sql, demo_warehouse):
    assert len(tempo_sql.query(sql, warehouse=demo_warehouse)) > 0


@pytest.mark.parametrize("question", found(QUERY + ANSWER))
def test_every_worked_question_gives_the_answer_shown(question, europe):
    sql, answer = question
    printed = run("query", sql, "--warehouse", europe).output
    shown, cut_short, _ = answer.partition("…")
    assert (printed[: len(shown)] if cut_short else printed) == shown


def test_the_readme_shows_what_the_demo_prints(demo_warehouse):
    (table,) = re.findall(r"```text\n([^`]*)```", PAGES[README])
    assert set(table.splitlines()) <= set(
        (demo_warehouse / "printed.txt").read_text("utf-8").splitlines()
    )


def test_the_readmes_python_start_finds_the_simulated_quantum(capsys, warehouse):
    (program,) = re.findall(r"```python\n([^`]*)```", PAGES[README])
    exec(program, {})
    tfr, tfr_dagger = re.search(r"1990 │ +(\S+) │ +(\S+)", capsys.readouterr().out).groups()
    assert float(tfr) < 1.65
    assert float(tfr_dagger) == pytest.approx(1.8, abs=0.02)
    assert not warehouse.exists()


@pytest.mark.parametrize("sql", found(r'tempo-sql query [^"\n]*"([^"]+)"'))
def test_every_query_on_a_command_line_runs(sql, demo_warehouse):
    assert tempo_sql.query(sql, warehouse=demo_warehouse).column_names


@pytest.mark.parametrize(
    "line", found(r'(?m)^ *(?:\$ )?(?:\S*/)?tempo-sql ([a-z]+ (?:"[^"]*"|\\\n|.)*)')
)
def test_every_flag_shown_exists(line):
    name, *words = shlex.split(line.replace("\\\n", " "), comments=True)
    options = [p for p in cli.commands[name].params if isinstance(p, click.Option)]
    known = {flag for option in options for flag in option.opts + option.secondary_opts}
    assert {word.partition("=")[0] for word in words if word.startswith("--")} <= known | {"--help"}


def test_every_command_is_shown():
    manual = "\n".join(PAGES.values())
    assert [name for name in cli.commands if f"tempo-sql {name}" not in manual] == []


def test_every_setting_column_and_field_is_in_the_reference(generated_reference):
    lists = generated_reference.partition("## Tables")[0]
    fields = [name for kind in (Settings, Recipe, Table) for name in kind.__annotations__]
    names = {*fields, *ROLES, *BY_AGE, *BY_MONTH, *MEMBERSHIPS} - {"tables"}
    assert {name for name in names if f"`{name}`" not in lists} == set()


def test_every_path_named_for_contributors_exists():
    paths = re.findall(r"`([\w.]+/[\w./*]*)`", PAGES[CHECKOUT / "docs" / "contributing.md"])
    imagined = {"../shared/data", "sql/period/early_fertility.sql"}
    roots = (CHECKOUT, CHECKOUT / "tempo_sql")
    assert {p for p in set(paths) - imagined if not any(any(r.glob(p)) for r in roots)} == set()


def test_every_link_leads_somewhere_and_every_page_is_listed():
    targets = {
        page: {
            (page.parent / link).resolve() for link in re.findall(r"\]\((?!https?:)([^)#]+)", text)
        }
        for page, text in PAGES.items()
    }
    assert [target for links in targets.values() for target in links if not target.exists()] == []
    assert set(CHECKOUT.glob("docs/*.md")) <= targets[README]


def test_every_link_to_a_section_finds_its_heading(generated_reference):
    texts = PAGES | {REFERENCE: generated_reference}

    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.*)", texts[page.resolve()])
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    lost = [
        f"{page.name}: {link}#{anchor}"
        for page, text in PAGES.items()
        for link, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", text)
        if anchor not in anchors(page.parent / (link or page.name))
    ]
    assert lost == []


def test_the_reference_is_current(generated_reference):
    assert REFERENCE.read_text("utf-8") == generated_reference, "Run `make reference`."
