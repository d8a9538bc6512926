"""Comments for the columns that mean the same in every result table."""

GLOSSARY = {
    "source": "The source it was loaded as. Series of different sources are never merged.",
    "population": "The population's code within its source.",
    "parent": "The population that it is a part of, as in population_parts.",
    "year": "The calendar year, or the first year of a longer period.",
    "year_span": "The length of the period in years.",
    "cohort": "The women's year of birth.",
    "age": "The mother's age in whole years.",
    "mid_age": "The mean exact age: age + 0.5, or age itself where that is age reached in the year.",
    "birth_order": "1 for first births, 2 for second births, and so on.",
    "is_open_order": "Whether higher orders are counted in this one.",
    "is_graduated": "Whether the rate was graduated from an age group.",
    "is_projected": "Whether the year was still to come when it was read. Nothing is built on it.",
    "is_year_complete": "Whether the year has a rate at every age from 15 to 44, and so a TFR.",
    "estimator": "iterated_mean, peak_mean or derivative_median.",
    "lexis_basis": "The Lexis shape that the cohort's rates came from: horizontal, triangle and "
    "vertical follow it exactly; square averages two years.",
    "flags": "Any of break, estimated, provisional (the publisher's), graduated, held_back, projected "
    "and simulated, separated by commas.",
    "standard_error": "The figure's sampling error, for the indicators that have one. NULL where "
    "printed rates do not tell it.",
    "indicator": "The indicator's name, as in indicator_catalogue.",
    "analysis": "The name given to the standardization.",
}
