"""Whoever follows a message to the letter gets the right number."""

import re
import shlex
from pathlib import Path

import pytest

import tempo_sql.readers.tables
from tempo_sql.errors import InputError
from tests.readers.tables.reading import read, rows, workbook

FIVES = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
BIRTHS = [50, 200, 450, 500, 250, 45, 5]
WOMEN = [5020, 5080, 5180, 5200, 5100, 5018, 5002]


def by_age(title, numbers):
    return f"{title}\nAge,2020\n" + "".join(
        f"{a},{n}\n" for a, n in zip(FIVES, numbers, strict=True)
    )


def by_group(title, **factors):
    lines = (
        f"{age},{name},{n * factor(at)}\n"
        for at, (age, n) in enumerate(zip(FIVES, BIRTHS, strict=True))
        for name, factor in factors.items()
    )
    return f"{title}\nAge,Group,2020\n{''.join(lines)}"


TWO = {"Town": lambda _: 1, "Land": lambda _: 2}
WITH_SUM = {"Town": lambda _: 1, "Land": lambda at: at, "Jumla": lambda at: 1 + at}
GAPS = "Year,Age,Births\n" + "".join(f"2020,{age},5\n" for age in range(15, 45) if age != 20)
SHEETS = workbook(
    A=[["Births at home"], ["Age", 2020], [20, 5]], B=[["Births"], ["Age", 2020], [20, 7]]
)

# A table, the flags that it had, the advice as it is printed, how a user fills it in, the value at 20.
CASES = [
    ("Age,2020\n20,5\n", "", "--measure births", None, 5),
    ("Deaths\nAge,2020\n20,5\n", "", "--measure births", None, 5),
    ("Fertility rates\nAge,2020\n20,50\n", "", "--per 1000", None, 0.05),
    ("Births per 100 women\nAge,2020\n20,150\n", "", "--per", "--per 1000", 0.15),
    (by_age("Births per 1000 women", [n / 5000 for n in BIRTHS]), "", "--per", "--per 1", 0.04),
    (
        by_age("Births", [n / 5 + 0.5 for n in BIRTHS]),
        "",
        "--measure rate",
        "--measure rate --per 1000",
        0.0405,
    ),
    (by_age("Women on 1 January", BIRTHS), "", "--measure births", None, 200),
    (by_age("Births, 1 January", WOMEN), "", "--measure", "--measure women", 5080),
    ("Women\nAge,2020\n20,5\n", "", "--stock-date jan1", None, 5),
    ("Women\nAge,2020Q3\n20,5\n", "--stock-date jan1", "--stock-date midyear", None, 5),
    ("Population on 1 January\nAge,2020\n20,5\n", "", "--measure women", None, 5),
    ("Fertility rates of men\nAge,2020\n20,0.5\n", "", "--measure rate", None, 0.5),
    ("Births\nAge;2020\n20;1.234\n", "", "--decimal comma", None, 1234),
    ("Age,Births\n20,5\n", "", "--year 2020", None, 5),
    ("Age,Mwaka,Births\n20,2020,5\n", "", "--column NAME=year", "--column Mwaka=year", 5),
    ("Year,Xyz,Births\n2020,20,5\n", "", "--column NAME=age", "--column Xyz=age", 5),
    ("Births by cohort\nAge,1970\n20,5\n", "", "--column 'header=year'", None, 5),
    ("Births to fathers\nAge,2020\n20,5\n", "", "--column 'Age=age'", None, 5),
    ("Year,Age,Sex,Births\n2020,20,Boys,5\n", "", "--column 'Sex=ignore'", None, 5),
    ("Year,Age,Births\n2020,20,5\n2020,21,6,1\n", "", "--column 'column 4=ignore'", None, 5),
    (by_group("Births", **TWO), "", "--filter 'Group=Town'", None, 200),
    (by_group("Births", **TWO), "", "--column 'Group=sum'", None, 600),
    (
        by_group("Births", **TWO),
        "",
        "--column 'Group=region'",
        "--column Group=region --population Land",
        400,
    ),
    (
        by_group("Births", **TWO),
        "--filter Group=Tonw",
        "--filter one of 'Town'",
        "--filter Group=Town",
        200,
    ),
    (by_group("Births", **WITH_SUM), "--column Group=sum", "--filter 'Group=Jumla'", None, 400),
    (
        by_group("Births per 10000 women", **TWO),
        "--column Group=sum",
        "--column 'Group=region'",
        "--column Group=region --population Town",
        0.02,
    ),
    (
        "Jinsia,Age,2020\nTotal,20,11\nWanaume,20,5\nWanawake,20,6\n",
        "--measure women --stock-date jan1",
        "--filter 'Jinsia=VALUE'",
        "--filter Jinsia=Wanawake",
        6,
    ),
    ("Births\nRegion,Age,2020\nA,20,4\nB,20,5\n", "", "--population one of", "--population B", 5),
    ("Births\nAge,2020\n20,5\n", "--population ''", "--population a code", "--population SE", 5),
    ("Births\nAge,2020\n20,-\n21,5\n", "", "--dash zero", None, 0),
    (GAPS, "", "--absent zero", None, 0),
    (SHEETS, "", "--sheet", "--sheet B", 7),
    ("Births\nAge,2020\n20,5\n", "--encoding nonsense", "--encoding", "--encoding cp1250", 5),
]


def options(*flags):
    found, words = {}, shlex.split(" ".join(flags))
    for flag, value in zip(words[::2], words[1::2], strict=True):
        name = flag[2:].replace("-", "_")
        found[name] = dict([value.split("=")]) if name in ("column", "filter") else value or None
    return found


def message_of(table, flags):
    try:
        return " ".join(remark.message for remark in read(table, **options(flags)).remarks)
    except InputError as refusal:
        return str(refusal)


@pytest.mark.parametrize(
    ("table", "flags", "advice", "followed", "right"), CASES, ids=range(len(CASES))
)
def test_the_remedy_gives_the_right_number(table, flags, advice, followed, right):
    assert advice in message_of(table, flags)
    facts = rows(read(table, **options(flags, followed or advice)))
    assert [row["value"] for row in facts if row["age"] == 20] == [pytest.approx(right)]


def test_every_option_that_a_message_names_is_followed_here():
    files = Path(tempo_sql.readers.tables.__file__).parent.rglob("*.py")
    named = {
        flag for file in files for flag in re.findall(r" (--[a-z-]+)", file.read_text("utf-8"))
    }
    followed = {advice.split()[0] for _, _, advice, _, _ in CASES}
    # The last is only mentioned in a description; the others are followed in other modules.
    assert named - followed == {"--dry-run", "--recipe", "--sql", "--age-definition"}


def test_no_message_advises_adding_rates_or_taking_one_quarter():
    assert "=sum" not in message_of(by_group("Births per 10000 women", **TWO), "")
    assert "--filter" not in message_of("Births\nAge,2020-01-01,2020-04-01\n20,5,6\n", "")


@pytest.mark.parametrize(
    ("table", "flags", "warning"),
    [
        (by_age("Births", BIRTHS) + "Total,1500\n", "", ""),
        (
            by_age("Births", BIRTHS) + "Total,1200\n",
            "",
            "ages add up to 1,500, but the file's total is 1,200",
        ),
        (
            by_age("Births", BIRTHS) + "Total,1900\n",
            "",
            "ages add up to 1,500, but the file's total is 1,900",
        ),
        (by_group("Births", Total=lambda _: 1, Town=lambda _: 2), "", "is greater than its total"),
        (by_group("Births", **TWO, Total=lambda _: 3), "--column Group=sum", ""),
        (by_group("Births", **TWO, Total=lambda _: 4), "--column Group=sum", "parts add up to 150"),
        (
            by_age("Women on 1 January", [n / 100 + 0.001 for n in WOMEN]),
            "--decimal point",
            "thousands",
        ),
    ],
    ids=range(7),
)
def test_checks_that_need_no_language(table, flags, warning):
    message = message_of(table, flags)
    assert warning in message if warning else not message
