-- Women are counted whole, or as the mean of two counts. Exposure and adjusted births may have any fraction.
-- runs for: women
with decimals as (
    select
        list_contains(guessed, measure) as is_guessed,
        avg((value * 4 % 1 > 0)::integer) > 0.5 as has_fractions,
        bool_and(abs(value * 10 - round(value * 10)) < 1e-6) as has_one_decimal,
        bool_and(abs(value * 1000 - round(value * 1000)) < 1e-6)
            and avg((abs(value * 100 - round(value * 100)) > 1e-6)::integer) > 0.5 as has_three_decimals,
        max(value / age_width) < 500 as are_few,
        min(line) as line
    from facts
    cross join terms
    where measure in ('women_jan1', 'women_midyear', 'women_dec31') and value > 0 and not is_scaled
    group by measure, guessed
    having count(*) >= 5
)

select
    has_three_decimals or (is_guessed and are_few) as is_refusal,
    true as is_about_shape,
    'its women have decimals, as if they were counted in thousands' as cause,
    if(
        is_guessed,
        'If so, write scale = 1000 in a recipe',
        'If so, multiply them by 1000; if the point marks thousands, give --decimal comma; '
            || 'if they are estimates with fractions, name the column exposure'
    ) as remedy,
    line
from decimals
where has_fractions and (has_three_decimals or has_one_decimal or (is_guessed and are_few))
