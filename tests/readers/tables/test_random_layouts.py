"""Random tables, written in random layouts and dialects, are read back as they were made."""

import csv
import io
import itertools
import random

import pytest

from tests.helpers import sampled
from tests.readers.tables.reading import read, values, workbook

TITLES = {
    "births": ["Live births by age of mother", "Lebendgeborene nach Alter", "Naissances vivantes"],
    "women_jan1": ["Population on 1 January", "Bevolking op 1 januari", "Población a 1 de enero"],
    "rate": ["Births per 1,000 women", "Geburtenziffern je 1000 Frauen", "Taux de fécondité (‰)"],
}
NAMES = {
    "year": ["Year", "TIME", "Jahr", "année", "år"],
    "age": ["Age", "Age of mother", "Alter", "âge", "ålder"],
    "sex": ["Sex", "Geschlecht", "sexe", "kön"],
    "region": ["Region", "GEO", "Province"],
}
SEXES = [("Females", "Males", "Total"), ("weiblich", "männlich", "Insgesamt")]
AGES = {
    1: ["{0}", "{0} years", "Y{0}", "{0} Jahre"],
    5: ["{0}-{1}", "{0}–{1} years old", "{0} à {1} ans"],
}


class RandomTable:
    code_page = None

    def __init__(self, seed):
        self.random = random.Random(seed)
        pick = self.random.choice
        self.measure, self.width = pick(list(TITLES)), pick([1, 5])
        form = pick(AGES[self.width])
        years = sorted(self.random.sample(range(1990, 2024), self.random.randint(2, 4)))
        self.labels = {
            "year": {year: str(year) for year in years},
            "age": {age: form.format(age, age + 4) for age in range(15, 50, self.width)},
        }
        if self.measure == "women_jan1" or (self.measure == "births" and pick([True, False])):
            self.labels["sex"] = dict(zip("fmt", pick(SEXES)[: pick([2, 3])], strict=False))
        if pick([True, False]):
            self.labels["region"] = {name: name for name in ("Nørre", "Süd", "West, upper")}
        self.expected, self.numbers = {}, {}
        for region in self.labels.get("region", ["XX"]):
            for year, age in itertools.product(years, self.labels["age"]):
                self._draw(region, year, age)

    def _draw(self, region, year, age):
        draw = self.random.randint
        female, male = (draw(0, 900 if age < 20 else 30_000) for _ in "fm")
        by_sex = {"f": female, "m": male, "t": female + male}
        if self.measure == "rate":
            by_sex["t"] = draw(0, 2000) / 10
        if self.random.random() < 0.03 and age > 20:
            by_sex = dict.fromkeys(by_sex)
        self.numbers[region, year, age] = by_sex
        value = by_sex["f" if self.measure == "women_jan1" else "t"]
        scale = 1000 if self.measure == "rate" else 1
        key = (self.measure, region, year, age, self.width)
        self.expected[key] = None if value is None else value / scale

    def rows(self):
        pick = self.random.choice
        order = self.random.sample(list(self.labels), len(self.labels))
        across = [name for name in order[1:] if name != "region"][: pick([0, 1, 1, 2])]
        down = [name for name in order if name not in across]
        columns = list(itertools.product(*(self.labels[name] for name in across)))
        table = [[pick(TITLES[self.measure])], *[[]] * pick([0, 1, 2])]
        table += self._header(down, across, columns)
        is_sparse, previous = pick([True, False]), ()
        for row in itertools.product(*(self.labels[name] for name in down)):
            stubs = [
                "" if is_sparse and row[: at + 1] == previous[: at + 1] else self.labels[name][key]
                for at, (name, key) in enumerate(zip(down, row, strict=True))
            ]
            keys = [dict(zip(down + across, row + column, strict=True)) for column in columns]
            table.append(stubs + [self._number(key) for key in keys])
            table += [[]] * (self.random.random() < 0.03)
            previous = row
        return table + pick([[], [[], ["Source: an office, 2024"], ["1) Revised in 2021."]]])

    def _header(self, down, across, columns):
        names = [self.random.choice(NAMES[name]) for name in down]
        levels = [[self.labels[name][c[at]] for c in columns] for at, name in enumerate(across)]
        if len(levels) < 2:
            return [names + (levels[0] if levels else [self.random.choice(["Value", "Number"])])]
        if self.random.random() < 0.5:
            return [names + [" ".join(pair) for pair in zip(*levels, strict=True)]]
        upper = [b if a != b else "" for a, b in itertools.pairwise(["", *levels[0]])]
        return [[""] * len(names) + upper, names + levels[1]]

    def _number(self, key):
        return self.numbers[key.get("region", "XX"), key["year"], key["age"]][key.get("sex", "t")]

    def content(self):
        pick = self.random.choice
        table, missing = self.rows(), pick([":", "..", "."])
        if self.random.random() < 0.1:
            return workbook(Data=[[missing if c is None else c for c in row] for row in table])
        decimal, group = pick([(".", ""), (".", ","), (",", ""), (",", "."), (",", "\u00a0")])
        marks = str.maketrans({".": decimal, ",": group})

        def written(cell):
            if cell is None or isinstance(cell, str):
                return missing if cell is None else cell
            return f"{cell:,}".translate(marks)

        text = io.StringIO()
        writer = csv.writer(
            text,
            delimiter=pick(",;\t"),
            quoting=pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
            lineterminator=pick(["\n", "\r\n", "\r"]),
        )
        writer.writerows([written(cell) for cell in row] for row in table)
        encoding = pick(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
        self.code_page = encoding if encoding == "cp1252" else None  # two names do not show it
        return text.getvalue().encode(encoding)


@pytest.mark.parametrize("seed", sampled(range(150)))
def test_a_random_table_is_read_back(seed):
    table = RandomTable(seed)
    content, population = table.content(), None if "region" in table.labels else "XX"
    reading = read(content, population=population, encoding=table.code_page)
    found = values(reading, "measure", "population", "year", "age", "age_width")
    assert found == pytest.approx(table.expected)
