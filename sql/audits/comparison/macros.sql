create or replace temp macro is_count(kind) as kind in ('births', 'number of births', 'women');

-- Over `a`, it is about the square of the relative change. Unlike a ratio, it holds at zero.
create or replace temp macro squared_gap(a, b) as 4 * pow(sqrt(b) - sqrt(a), 2);

create or replace temp macro log_ratio(a, b) as ln(nullif(a, 0) / nullif(b, 0));

-- How many standard errors leave so much in a normal's two tails (Abramowitz and Stegun 1964, 26.2.22).
create or replace temp macro standard_errors(tail) as
list_transform([sqrt(-2 * ln(tail / 2))], lambda t: t - (2.30753 + 0.27061 * t) / (1 + 0.99229 * t + 0.04481 * t * t))[1];

-- Whether chance would split two Poisson counts so unevenly less often than `tail`, if `share` of their
-- sum belongs to the first. Given that sum the first is binomial, and its tail is summed while one count is
-- small. Terms over 400 from its edge vanish, and a bound on them keeps the list short.
create or replace temp macro lower_tail(k, n, share) as list_sum([
    exp(lgamma(n + 1) - lgamma(i + 1) - lgamma(n - i + 1) + i * ln(share) + (n - i) * ln(1 - share))
    for i in range(greatest(cast(k as bigint) - 400, 0), cast(k as bigint) + 1)
]);

create or replace temp macro is_beyond_chance(a, b, share, tail) as case
    when least(a, b) > 200
        then abs(a - (a + b) * share) > standard_errors(tail) * sqrt((a + b) * share * (1 - share))
    when a < (a + b) * share then 2 * lower_tail(round(a), round(a) + round(b), share) < tail
    else 2 * lower_tail(round(b), round(a) + round(b), 1 - share) < tail
end;

-- For messages: a figure, the name of its parts by age, and the order in which kinds are named.
create or replace temp macro shown(kind, value) as
if(is_count(kind), format('{:,.0f}', value), printf('%.3f', value));

create or replace temp macro by_age(kind) as replace(kind, 'TFR', 'rates');

create or replace temp macro rank_of(kind) as (kind <> 'TFR', kind = 'completed fertility', kind);
