"""A random table with marks, stray columns and misleading labels gives its facts or a refusal."""

import csv
import io
import math
import random

import pytest

from tempo_sql.errors import InputError
from tests.helpers import sampled
from tests.readers.tables.reading import read, rows

TITLES = {
    "births": "Live births by age of mother",
    "rate": "Births per 1,000 women by age",
    "women_jan1": "Female population on 1 January",
}
MARKS = ["{} 2", "{}\\3", "{} (1)", "{}*", "{} [4]", "{}²", "{} 1)", "{} (a)", "{} 2/"]
STRAY_YEARS = [
    "Génération 1970",
    "Born in 1985",
    "Change 2019-2020",
    "2030 target",
    "2022 Q1",
    "%",
    "Rank",
    "f17",
]
STRAY_AGES = [
    *(
        "Mean age",
        "Median age 3",
        "Crude birth rate\\1",
        "Total fertility rate2",
        "Doctorate",
        "NO",
    ),
    *(
        "Fathers aged 55-59",
        "Twins 2",
        "Under 1 kg",
        "12 months",
        "Rank 14",
        "Deaths 50-54",
        "Week 52",
    ),
]
REGIONS = [("DK", "NO", "SE"), ("Man", "Mayo", "Cork"), ("Ratekau", "Totana", "Bern")]


class SpoiltTable:
    def __init__(self, seed):
        self.random = chance = random.Random(seed)
        self.measure, width = chance.choice(list(TITLES)), chance.choice([1, 5])
        form = chance.choice(
            ["{0}", "{0} years"] if width == 1 else ["{0}-{1}", "{0} to {1} years"]
        )
        self.regions = chance.choice([("XX",), chance.choice(REGIONS)])
        self.ages = {self._marked(form.format(age, age + 4)): age for age in range(15, 50, width)}
        self.years = {self._marked(str(year)): year for year in (2019, 2020, 2021)}
        self.right = {
            (self.measure, region, year, age, width): self._draw(age, width)
            for region in self.regions
            for year in self.years.values()
            for age in self.ages.values()
        }
        self.width = width
        for labels, strays in ((self.years, STRAY_YEARS), (self.ages, STRAY_AGES)):
            labels |= dict.fromkeys(chance.sample(strays, chance.choice([0, 0, 1, 2])))

    def _marked(self, label):
        return self.random.choice(MARKS).format(label) if self.random.random() < 0.06 else label

    def _draw(self, age, width):
        rate = 110 * math.exp(-(((age + width / 2 - 30) / 8) ** 2)) * self.random.uniform(0.9, 1.1)
        women = width * self.random.randint(9000, 11000)
        return {"rate": round(rate, 1), "births": round(rate * women / 1000)}.get(
            self.measure, women
        )

    def content(self):
        down, across = self.random.sample([("Year", self.years), ("Age", self.ages)], 2)
        extra = self.random.choice([[], ["Note"], ["Code"]])
        table = [[TITLES[self.measure]], ["Region", *extra, down[0], *across[1]]]
        for region in self.regions:
            for label, key in down[1].items():
                cells = [
                    self._cell(region, **{down[0]: key, across[0]: it}) for it in across[1].values()
                ]
                table.append([region, *(self.random.randint(1, 60) for _ in extra), label, *cells])
        text = io.StringIO()
        csv.writer(text, delimiter=self.random.choice(",;\t")).writerows(
            [*table, ["2 A footnote."]]
        )
        return text.getvalue()

    def _cell(self, region, Year, Age):
        return self.right.get(
            (self.measure, region, Year, Age, self.width), self.random.randint(1, 90)
        )


def test_a_spoilt_table_never_gives_another_number():
    refused, seeds = 0, sampled(range(200))
    for seed in seeds:
        table = SpoiltTable(seed)
        try:
            facts = rows(read(table.content(), population=None))
        except InputError:
            refused += 1
            continue
        scale = 1000 if table.measure == "rate" else 1
        key = ("measure", "population", "year", "age", "age_width")
        found = {
            tuple(map(row.get, key)): row["value"] * scale
            for row in facts
            if row["age_kind"] != "total"
        }
        assert found == pytest.approx(table.right), f"seed {seed}:\n{table.content()}"
    assert refused < len(seeds) / 2
