-- The figures of a statistical office's yearly release, all birth orders together. For the reason behind
-- a NULL, see findings.
-- key: source, population, year
with first_births as (
    select source, population, year, mac as mac_first_births, mac_se as mac_first_births_se
    from period_indicators_by_order
    where birth_order = 1 and not is_open_order and not is_projected
),

totals as (
    select source, population, year, tfr, flags, tfr_se from period_indicators
),

five_year_rates as (
    select
        source, population, year,
        1000 * max(rate) filter (where age = 15) as asfr_15_19,
        1000 * max(rate_se) filter (where age = 15) as asfr_15_19_se,
        1000 * max(rate) filter (where age = 20) as asfr_20_24,
        1000 * max(rate_se) filter (where age = 20) as asfr_20_24_se,
        1000 * max(rate) filter (where age = 25) as asfr_25_29,
        1000 * max(rate_se) filter (where age = 25) as asfr_25_29_se,
        1000 * max(rate) filter (where age = 30) as asfr_30_34,
        1000 * max(rate_se) filter (where age = 30) as asfr_30_34_se,
        1000 * max(rate) filter (where age = 35) as asfr_35_39,
        1000 * max(rate_se) filter (where age = 35) as asfr_35_39_se,
        1000 * max(rate) filter (where age = 40) as asfr_40_44,
        1000 * max(rate_se) filter (where age = 40) as asfr_40_44_se,
        1000 * max(rate) filter (where age = 45) as asfr_45_49,
        1000 * max(rate_se) filter (where age = 45) as asfr_45_49_se
    from summary.age_groups
    where birth_order = 0 and age_width = 5
    group by source, population, year
),

years as (
    select
        *,
        first_births / nullif(births_of_all_orders, 0) as first_birth_share,
        -- Counted girls vary by their own number, and an assumed share only as the TFR does.
        tfr_se / nullif(case when is_sex_ratio_assumed then tfr else sqrt(tfr * grr) end, 0) as relative_error
    from summary.births
    inner join totals using (source, population, year)
    left join summary.reproduction using (source, population, year)
)

select
    source,
    population,
    year,
    -- Live births [births]. Those of unknown age included, over the whole of a longer period.
    -- needs: births at every age from 15 to 44 or their total
    births,
    -- Crude birth rate [births per 1,000 people]. Over the mean population of both sexes.
    -- needs (no_total_population): births, and the total population at mid-year or at both ends of the year
    -- derived from: tfr (sampling_error)
    1000 * births / nullif(everyone, 0) as cbr,
    -- General fertility rate [births per 1,000 women]. All births over the women aged 15 to 49.
    -- needs: births, and women at all of ages 15-49, in no group that reaches beyond them
    -- derived from: tfr (sampling_error)
    1000 * births / nullif(women_15_49, 0) as gfr,
    -- General fertility rate, 15–44 [births per 1,000 women]. All births over the women aged 15 to 44.
    -- needs: births, and women at all of ages 15-44, in no group that reaches beyond them
    -- derived from: tfr (sampling_error)
    1000 * births / nullif(women_15_44, 0) as gfr_15_44,
    -- Median age at childbearing [years]. The age by which the rates sum to half the TFR.
    -- derived from: mac
    median_age,
    -- Mean age at first birth [years]. Weighted by rates.
    -- needs: a rate of first births at every age from 15 to 44
    -- derived from: mac
    mac_first_births,
    -- First births [share of births]. Of the births whose order is known.
    -- needs: births by order, not only printed rates
    -- derived from: tfr (sampling_error)
    first_birth_share,
    -- Sex ratio at birth [boys per girl]. As counted, and never the setting.
    -- needs (no_births_by_sex): births by the child's sex
    -- derived from: tfr (sampling_error)
    sex_ratio,
    -- Gross reproduction rate [daughters per woman]. The TFR of girls. Without births by sex, it rests
    -- on the setting boys_per_girl.
    -- derived from: tfr
    grr,
    -- Net reproduction rate [daughters per woman]. The same, allowing for the women who die before
    -- each age. At 1, a generation replaces itself.
    -- needs (no_life_table): a TFR, and the same year's life table of women
    -- derived from: grr
    nrr,
    -- Fertility rate at 15–19 [births per 1,000 women]. As in age_group_rates.
    -- needs: rates that cover ages 15-19, in no group that reaches beyond them
    -- derived from: tfr (sampling_error)
    asfr_15_19,
    -- Fertility rate at 20–24 [births per 1,000 women]. As in age_group_rates.
    -- needs: rates that cover ages 20-24, in no group that reaches beyond them
    -- derived from: tfr (sampling_error)
    asfr_20_24,
    -- Fertility rate at 25–29 [births per 1,000 women]. As in age_group_rates.
    -- needs: rates that cover ages 25-29, in no group that reaches beyond them
    -- derived from: tfr (sampling_error)
    asfr_25_29,
    -- Fertility rate at 30–34 [births per 1,000 women]. As in age_group_rates.
    -- needs: rates that cover ages 30-34, in no group that reaches beyond them
    -- derived from: tfr (sampling_error)
    asfr_30_34,
    -- Fertility rate at 35–39 [births per 1,000 women]. As in age_group_rates.
    -- needs: rates that cover ages 35-39, in no group that reaches beyond them
    -- derived from: tfr (sampling_error)
    asfr_35_39,
    -- Fertility rate at 40–44 [births per 1,000 women]. As in age_group_rates.
    -- needs: rates that cover ages 40-44, in no group that reaches beyond them
    -- derived from: tfr (sampling_error)
    asfr_40_44,
    -- Fertility rate at 45–49 [births per 1,000 women]. As in age_group_rates.
    -- needs: rates that cover ages 45-49, in no group that reaches beyond them
    -- derived from: tfr (sampling_error)
    asfr_45_49,
    -- Whether grr and nrr rest on the setting boys_per_girl, for want of births by sex.
    is_sex_ratio_assumed,
    year_span,
    flags,
    -- The standard error of births. Like the others, NULL without counts.
    sqrt(births) as births_se,
    -- The standard error of cbr.
    1000 * sqrt(births) / nullif(everyone, 0) as cbr_se,
    -- The standard error of gfr.
    1000 * sqrt(births) / nullif(women_15_49, 0) as gfr_se,
    -- The standard error of gfr_15_44.
    1000 * sqrt(births) / nullif(women_15_44, 0) as gfr_15_44_se,
    -- The standard error of median_age.
    tfr_se / (2 * rate_at_median) as median_age_se,
    -- The standard error of mac_first_births.
    mac_first_births_se,
    -- The standard error of first_birth_share.
    sqrt(abs(first_birth_share * (1 - first_birth_share)) / nullif(births_of_all_orders, 0)) as first_birth_share_se,
    -- The standard error of sex_ratio.
    sex_ratio_se,
    -- The standard error of grr.
    grr * relative_error as grr_se,
    -- The standard error of nrr, with the life table taken as exact.
    nrr * relative_error as nrr_se,
    -- The standard error of asfr_15_19.
    asfr_15_19_se,
    -- The standard error of asfr_20_24.
    asfr_20_24_se,
    -- The standard error of asfr_25_29.
    asfr_25_29_se,
    -- The standard error of asfr_30_34.
    asfr_30_34_se,
    -- The standard error of asfr_35_39.
    asfr_35_39_se,
    -- The standard error of asfr_40_44.
    asfr_40_44_se,
    -- The standard error of asfr_45_49.
    asfr_45_49_se
from years
left join summary.denominators using (source, population, year)
left join summary.median_ages using (source, population, year)
left join summary.sex_ratios using (source, population, year)
left join first_births using (source, population, year)
left join five_year_rates using (source, population, year)
