-- Period fertility and its tempo corrections, all birth orders together. A period measure describes a
-- calendar year, not any real cohort. For the reason behind a NULL, see findings.
-- key: source, population, year
with moments as (
    select source, population, year, tfr, mac, sd_age from period.all_moments where birth_order = 0 and not is_pooled
),

cohort_shift as (
    select source, population, year, tfr_dagger from cohort_shift_tfr where is_default
)

select
    source,
    population,
    year,
    -- Total fertility rate [children per woman]. The sum of the year's age-specific rates.
    -- needs: a rate of all birth orders at every age from $FIRST_CORE_AGE to $LAST_CORE_AGE
    tfr,
    -- Mean age at childbearing [years]. Weighted by rates.
    -- needs: a TFR above zero
    mac,
    -- Standard deviation of age at childbearing [years]. With no grouping correction.
    -- derived from: mac
    sd_age,
    -- Yearly change in the mean age [years per year]. The central difference r, for all orders.
    -- needs: a mean age in the year before and the year after
    -- derived from: mac
    mac_change,
    -- Period-shift-adjusted TFR′ [children per woman]. TFR / (1 − r), summed over birth orders; NULL
    -- without orders. Method: Bongaarts and Feeney 1998.
    -- needs: each birth order's mean age in the year before and the year after, rising by under a year a year
    -- derived from: mac_change (across_break, across_jump)
    tfr_bf,
    -- TFR′ ignoring birth order [children per woman]. No stand-in for tfr_bf: a changing mix of
    -- orders can reverse its sign. Method: Bongaarts and Feeney 1998.
    -- needs: a mean age in the year before and the year after, rising by under a year a year
    -- derived from: mac_change (across_break, across_jump)
    tfr_bf_all_orders,
    -- Tempo effect [children per woman]. tfr_bf − tfr: positive when postponement lowers the TFR.
    -- Method: Bongaarts and Feeney 1998.
    -- derived from: tfr_bf
    tempo_effect,
    -- Cohort-shift-adjusted TFR† [children per woman]. By the estimator in the settings. Later data
    -- revise the latest years heavily. Method: Goldstein and Cassidy 2010, 2016.
    -- needs: five unbroken single years with births, on which the estimator settles
    tfr_dagger,
    -- Nowcast of TFR† [children per woman]. Our own estimate of what TFR† by iterated_mean will settle
    -- at once later years are known; needs ten unbroken years. Method: tempo_sql, fitted to HFD.
    -- needs: a TFR† by iterated_mean in ten unbroken years
    -- derived from: tfr_dagger
    tfr_dagger_nowcast,
    -- Nowcast of TFR†, lower [children per woman]. The lower end of our own 80 % interval; NULL from
    -- 30 years before the end, where the nowcast is TFR†. Method: tempo_sql, fitted to HFD.
    -- needs: a nowcast within 30 years of the end of its run, before which no revision is expected
    -- derived from: tfr_dagger_nowcast
    tfr_dagger_nowcast_lower,
    -- Nowcast of TFR†, upper [children per woman]. The upper end of our own 80 % interval; NULL from
    -- 30 years before the end, where the nowcast is TFR†. Method: tempo_sql, fitted to HFD.
    -- derived from: tfr_dagger_nowcast_lower
    tfr_dagger_nowcast_upper,
    -- Provisional TFR′ [children per woman]. Our own estimate, for a series' last year only; NULL
    -- without orders. On HFD it misses the later tfr_bf by 0.05 on average. Method: tempo_sql, after
    -- Bongaarts and Feeney 1998.
    -- needs: the last year of a series, with birth orders in it and in the two before
    -- derived from: tfr_bf of the year before
    tfr_bf_provisional,
    -- Provisional TFR′ ignoring birth order [children per woman]. Our own estimate, for a series' last
    -- year only. On HFD it misses the later tfr_bf_all_orders by 0.07 on average. Method: tempo_sql,
    -- after Bongaarts and Feeney 1998.
    -- needs: the last year of a series, with a mean age in it and in the two before
    -- derived from: tfr_bf_all_orders of the year before
    tfr_bf_all_orders_provisional,
    -- Variance-adjusted TFR″ [children per woman]. Summed over birth orders; NULL without orders.
    -- Method: Kohler and Philipov 2001.
    -- needs: birth orders in the single year and the two beside it, and a variance that changes slowly
    -- derived from: mac_change (across_break, across_jump), tfr_bf_smoothed (sampling_error)
    tfr_kp,
    -- TFR″ ignoring birth order [children per woman]. No stand-in for tfr_kp. Method: Kohler and
    -- Philipov 2001.
    -- needs: a mean age in the single year and the two beside it, and a variance that changes slowly
    -- derived from: mac_change (across_break, across_jump), tfr_bf_all_orders_smoothed (sampling_error)
    tfr_kp_all_orders,
    -- Parity- and age-adjusted TFR [children per woman]. The births of the period fertility table.
    -- Method: Rallu and Toulemon 1994.
    -- needs (no_parity): conditional rates, or exposure by parity with births by order
    -- derived from: tfr
    patfr,
    -- Tempo- and parity-adjusted TFRp* [children per woman]. Checked on simulations only.
    -- Method: Bongaarts and Sobotka 2012.
    -- needs (no_parity_exposure): TFR′ and exposure by parity
    -- derived from: mac_change (across_break, across_jump), tfr_bf (sampling_error, large_tempo)
    tfrp_star,
    -- TFR translated towards cohort fertility [children per woman]. TFR × (1 + r), which approximates
    -- the cohort born mac years before. Method: Ryder 1964.
    -- derived from: mac_change (across_break, across_jump), tfr_bf_all_orders (sampling_error)
    tfr * (1 + mac_change) as tfr_ryder,
    -- Average completed fertility [children per woman]. Of the cohorts bearing children this year;
    -- NULL until they are all complete. Method: Butz and Ward 1979.
    -- needs (no_acf): every cohort aged 15-49 to be complete, which takes 35 years of data on each side
    acf,
    -- Timing index [ratio]. tfr / acf: below 1 when births are being put off.
    -- Method: Butz and Ward 1979.
    -- derived from: acf, tfr
    timing_index,
    -- Lee's moving-target index [children per woman]. A model's index, computed from the rates alone,
    -- and not what people say they want; needs twenty earlier years. Method: Lee 1980.
    -- needs (no_desired_family_size): the twenty years before
    -- derived from: tfr
    desired_family_size,
    -- Fertility momentum under a period shift [ratio]. tfr_bf / tfr.
    -- Method: Goldstein and Cassidy 2016.
    -- derived from: tfr_bf
    tfr_bf / nullif(tfr, 0) as momentum_period_shift,
    -- Fertility momentum under a cohort shift [ratio]. tfr_dagger / tfr.
    -- Method: Goldstein and Cassidy 2016.
    -- derived from: tfr_dagger
    tfr_dagger / nullif(tfr, 0) as momentum_cohort_shift,
    -- Live births, those of unknown age included. NULL where only rates are loaded.
    births,
    year_span,
    -- The youngest age in the schedule.
    first_age,
    -- The oldest age in the schedule.
    last_age,
    -- The Lexis shape that the schedule came from, and whether as counts or as printed rates.
    basis,
    -- Whether any of ages 15 to 49 was graduated from an age group.
    is_graduated,
    -- The share of births whose mother's age was unknown, and which were spread in proportion.
    unknown_age_share,
    -- The share of births whose order was unknown, and which were spread in proportion.
    unknown_order_share,
    flags,
    -- Smoothed TFR′ [children per woman]. For small populations: the TFR and each order's r are
    -- smoothed as far as their sampling error calls for. NULL without orders, or a standard error. Method:
    -- tempo_sql, after Bongaarts and Feeney 1998.
    -- needs: birth orders and their standard errors in the single year and the two beside it
    -- derived from: mac_change (across_break, across_jump)
    tfr_bf_smoothed,
    -- Smoothed TFR′ ignoring birth order [children per woman]. No stand-in for tfr_bf_smoothed. NULL
    -- without a standard error. Method: tempo_sql, after Bongaarts and Feeney 1998.
    -- needs: a standard error in the single year and the two beside it
    -- derived from: mac_change (across_break, across_jump)
    tfr_bf_all_orders_smoothed,
    -- The standard error of tfr. Like the others, NULL where printed rates do not tell it.
    tfr_se,
    -- The standard error of mac.
    mac_se,
    -- The standard error of tfr_bf.
    tfr_bf_se,
    -- The standard error of tfr_bf_all_orders.
    tfr_bf_all_orders_se,
    -- The standard error of tfr_dagger. It leaves out the revisions that later years bring.
    tfr_dagger_se,
    -- The standard error of tfr_bf_smoothed, which allows for what the smoothing may have removed.
    tfr_bf_smoothed_se,
    -- The standard error of tfr_bf_all_orders_smoothed.
    tfr_bf_all_orders_smoothed_se,
    is_projected,
    -- Mean age in the fertility table [years]. The mean age at the births that sum to patfr.
    -- derived from: patfr
    table_mac
from period.years
left join moments using (source, population, year)
left join period.bongaarts_feeney using (source, population, year)
left join cohort_shift using (source, population, year)
left join forecast.nowcasts using (source, population, year)
left join forecast.provisional_bf using (source, population, year)
left join period.kohler_philipov using (source, population, year)
left join parity.totals using (source, population, year)
left join period.average_completed_fertility using (source, population, year)
left join period.moving_target using (source, population, year)
left join standard_errors.by_year using (source, population, year)
