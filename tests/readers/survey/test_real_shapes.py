"""One small survey in the shapes of the large ones: the right TFR, or a remedy that leads to it."""

import numpy as np
import pandas as pd
import pytest

import tempo_sql
from tests.readers.survey.test_layouts import (
    BIRTHS,
    DHS_NAMES,
    DTA,
    SLOTS,
    TFR,
    WIDE,
    WOMEN,
    apart,
    dates_changed,
    dhs,
    read,
)
from tests.surveys import crude_tfrs, direct_tfr

MEN = WIDE.assign(id=WIDE.id + 500, born=WIDE.born - 30)


def refused(message, *arguments, **options):
    with pytest.raises(tempo_sql.InputError, match=message):
        read(*arguments, **options)


def warnings_of(result):
    return " ".join(note for note in result.notes if note.startswith("Warning"))


def assert_right(result, tfrs=None):
    assert crude_tfrs(result) == pytest.approx(tfrs or {2015: TFR})
    assert not warnings_of(result)


def test_the_world_fertility_survey_is_not_taken_for_dhs(tmp_path):
    early = dates_changed(lambda months: months - 480)
    women = pd.DataFrame(
        {"V005": 1 + early.id % 50, "V006": early.weight * 1000, "V007": early.interview}
        | {"V008": early.born, "V011": (early.interview - early.born) // 60, "V021": early.id % 3}
        | {f"B0{slot[-1]}2": early[slot].fillna(8888) for slot in SLOTS}
    )
    roles = {"B*2": "child_birth"}
    refused("after the interview", tmp_path, women, column=roles, missing=8888)
    roles |= {"V007": "interview", "V008": "born"}
    refused("--column V006=weight", tmp_path, women, column=roles, missing=8888)
    result = read(tmp_path, women, column=roles | {"V006": "weight"}, missing=8888)
    assert_right(result, {1975: TFR})
    assert "160 women were drawn" in result.variance


class TestNationalSurveyOfFamilyGrowth:
    """Each wave has the names and codes of its setup files."""

    NAMES = (
        ("id", "CASEID"),
        ("born", "CMBIRTH"),
        ("interview", "CMINTVW"),
        ("child_birth", "DATEND"),
    )
    LIVE = BIRTHS.reset_index(drop=True).eval("babies = 1 + (index % 30 == 0)")
    TFR = direct_tfr(WOMEN, LIVE.loc[LIVE.index.repeat(LIVE.babies)])

    def wave(self, weight, cluster, babies):
        women = WOMEN.assign(BASEWGT=WOMEN.id, HADSEX=WOMEN.id % 2, SEST=WOMEN.id // 4)
        women = women.assign(PHASE=1 + WOMEN.id % 2, **{cluster: WOMEN.id % 2})
        live = self.LIVE.assign(
            OUTCOME=1, CMBABDOB=self.LIVE.child_birth.where(self.LIVE.id > 3, 9999)
        )
        losses = WOMEN[["id"]][::3].assign(OUTCOME=4, child_birth=1400)
        rows = pd.concat([live, losses, WOMEN[["id"]][::7].assign(OUTCOME=6)])
        names = dict(self.NAMES, weight=weight, babies=babies)
        return women.rename(columns=names), rows.rename(columns=names)

    def test_2011_to_2013_needs_no_option_and_takes_those_of_its_own_names(self, tmp_path):
        women, rows = self.wave("WGT2011_2013", "SECU", "BORNALIV")
        rows["NBRNALIV"] = rows.BORNALIV * 2
        result = read(tmp_path, women, rows)
        assert_right(result, {2015: self.TFR})
        assert "81 clusters were drawn independently within 41 strata" in result.variance
        roles = {"WGT2011_2013": "weight", "BORNALIV": "births", "DATEND": "child_birth"}
        assert_right(
            read(tmp_path, women, rows, column=roles, filter={"OUTCOME": 1}), {2015: self.TFR}
        )

    def test_2002_has_other_names_and_a_code_for_an_unknown_count(self, tmp_path):
        women, rows = self.wave("finalwgt", "secu_r", "nbrnaliv")
        rows.loc[[1, 2], "nbrnaliv"] = 9
        result = read(tmp_path, women, rows[~rows.index.duplicated()])
        assert crude_tfrs(result) == pytest.approx({2015: self.TFR})
        assert "for 2 deliveries nbrnaliv does not say" in warnings_of(result)
        assert "81 clusters" in result.variance

    def test_2017_to_2019_has_years_only(self, tmp_path):
        women, rows = self.wave("WGT2017_2019", "SECU", "NBRNLV_S")
        refused("date births by the year alone", tmp_path, women.drop(columns="CMBIRTH"), rows)


def test_clusters_under_another_name_are_not_passed_over_in_silence(tmp_path):
    assert "--column SDMVPSU=cluster" in warnings_of(
        read(tmp_path, WIDE.assign(SDMVPSU=WIDE.id % 40))
    )


class TestDhsPregnancies:
    WOMEN = WOMEN.rename(columns=DHS_NAMES)
    ROWS = (
        pd.concat([BIRTHS.assign(p32=1), WIDE[["id"]][::3].assign(child_birth=1400, p32=3)])
        .rename(columns={"id": "caseid", "child_birth": "p3"})
        .merge(WOMEN)
    )

    def test_in_a_file_of_their_own(self, tmp_path):
        refused("no column for 'child_birth'", tmp_path, self.WOMEN, self.ROWS)
        options = {"column": {"p3": "child_birth"}}
        refused("--filter p32=VALUE", tmp_path, self.WOMEN, self.ROWS, **options)
        options["filter"] = {"p32": 1}
        refused("the childless seem to be missing", tmp_path, self.ROWS, **options)
        assert_right(read(tmp_path, self.WOMEN, self.ROWS, **options))

    def test_in_slots_that_each_hold_one_kind_of_outcome(self, tmp_path):
        women = self.WOMEN.assign(p3_08=1400, p32_08=3)
        for slot in SLOTS:
            women[f"p3_0{slot[-1]}"], women[f"p32_0{slot[-1]}"] = WIDE[slot], WIDE[slot] * 0 + 1
        roles = {"p3_*": "child_birth"}
        refused(r"--filter 'p32_\*=VALUE'.* 1, 3;", tmp_path, women, column=roles)
        assert_right(read(tmp_path, women, column=roles, filter={"p32_*": 1}))


class TestIpumsExtracts:
    def sample(self, number, shift=0):
        rows = dates_changed(lambda months: months + shift)
        return pd.DataFrame(
            {"SAMPLE": number, "COUNTRY": number // 100, "YEAR": 2017 + shift // 12, "AGE": 30}
            | {"IDHSPID": number * 1000 + rows.id, "CASEID": rows.id, "PERWEIGHT": rows.weight}
            | {"INTDATECMC": rows.interview, "DOBCMC": rows.born, "AWFACTT": 1.0}
            | {f"KIDDOBCMC_0{slot[-1]}": rows[slot].fillna(9999) for slot in SLOTS}
        )

    def test_each_sample_is_a_period(self, tmp_path):
        pooled = pd.concat([self.sample(40406), self.sample(40405, -60)])
        refused("--missing", tmp_path, pooled)
        assert_right(read(tmp_path, pooled, missing=9999), {2010: TFR, 2015: TFR})

    def test_countries_are_pooled_only_with_a_warning(self, tmp_path):
        pooled = pd.concat([self.sample(40406), self.sample(80006)[:90]])
        refused("--column SAMPLE=round", tmp_path, pooled, missing=9999)
        said = warnings_of(read(tmp_path, pooled, missing=9999, column={"SAMPLE": "round"}))
        assert "pools the countries 404, 800" in said
        assert "of 2 rounds" in said
        assert_right(read(tmp_path, pooled, missing=9999, filter={"COUNTRY": 404}))

    def test_a_countrys_own_dates_are_in_its_calendar(self, tmp_path):
        rows = self.sample(23104, -92).rename(columns=lambda name: name.replace("CMC", "CMC_ET"))
        roles = {"INTDATE*": "interview", "DOB*": "born", "KIDDOB*": "child_birth"}
        assert_right(read(tmp_path, rows, missing=9999, column=roles))


def test_harmonized_histories_with_seasons_and_a_child_who_has_no_date(tmp_path):
    rows = WIDE
    for slot in SLOTS:
        n = slot[-1]
        rows = apart(
            rows.assign(**{f"KID_{n}": 1 * rows[slot].notna()}), slot, f"KID_Y{n}", f"IKID_M{n}"
        )
        rows[f"KID_M{n}"] = rows[f"IKID_M{n}"].replace(7, 23)
    refused("is not a month", tmp_path, rows)
    imputed = {"IKID_M*": "child_birth_month"}
    assert_right(read(tmp_path, rows, column=imputed))
    rows.loc[rows.index[rows.KID_1 == 0][:3], "KID_1"] = 1
    assert "for 3 women, the sum of KID_1" in warnings_of(read(tmp_path, rows, column=imputed))


def test_older_mics_files_repeat_the_mothers_dates_beside_the_childs(tmp_path):
    names = {"born": "WDOB", "interview": "WDOI", "weight": "wmweight", "child_birth": "ccdob"}
    tables = (rows.rename(columns=names) for rows in (WOMEN, BIRTHS.merge(WOMEN)))
    assert_right(read(tmp_path, *tables))


@pytest.mark.parametrize(
    ("name", "woman", "man"),
    [("asex", 2, 1), ("sex_r", 2, 1), ("female", 1, 0), ("q1", "Mujer", "Hombre"), ("płeć", 2, 1)],
)
def test_men_are_noticed_though_they_come_last(name, woman, man, tmp_path):
    copies = [WIDE.assign(id=WIDE.id + 1000 * copy, **{name: woman}) for copy in range(4)]
    rows = pd.concat([*copies, MEN.assign(**{name: man})])
    refused(f"--filter '?{name}=VALUE", tmp_path, rows)
    assert_right(read(tmp_path, rows, filter={name: woman}))


def test_labels_show_the_respondents_sex_but_not_the_childrens(tmp_path):
    rows = pd.concat([WIDE.assign(q1=2), MEN.assign(q1=1)]).eval("s1 = id % 2 + 1").eval("s2 = s1")
    labels = {name: {1: "Male", 2: "Female", 9: "Refusal"} for name in ("q1", "s1", "s2")}

    def save(path):
        DTA(rows, path, variable_value_labels=labels)

    refused("--filter q1=VALUE", tmp_path, save)
    assert_right(read(tmp_path, save, filter={"q1": "female"}))


def test_an_unknown_date_is_understood_in_other_languages(tmp_path):
    rows = WIDE.assign(birth_7=WIDE.birth_7.where(WIDE.id > 80, "unbekannt"))
    refused("birth_7 has no date", tmp_path, rows)


def test_weights_are_noticed_by_their_values(tmp_path):
    rows = WIDE.drop(columns="weight").assign(
        x7=np.random.default_rng(1).uniform(0.3, 2, len(WIDE))
    )
    refused("--column x7=weight", tmp_path, rows)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (WIDE.dropna(subset="birth_1"), "the childless seem to be missing"),
        (dates_changed(lambda months: months - 721), "Stata's monthly dates count from 1960"),
        (dhs("KE7").drop(columns="b3_02"), "skip a number"),
    ],
)
def test_sound_rows_that_would_mislead_get_a_warning(rows, warning, tmp_path):
    assert warning in warnings_of(read(tmp_path, rows))
