-- Where it was guessed what the numbers are: women look like a population, and births like fertility.
-- runs for: guessed
select
    roughness < 0.3 and teens > 0.4 as is_refusal,
    true as is_about_shape,
    'its numbers do not fall off towards age 50, as those of mothers do' as cause,
    'Check that they are not of women or fathers, and give the right --measure' as remedy
from profiles
where is_guessed and measure in ('births', 'rate') and not is_made_up
    and (late_forties > if(measure = 'rate', 0.6, 0.2) or past_childbearing > 0.03)
union all
select
    early_forties < 0.4,
    true,
    'its numbers rise and fall with age as births or rates do, and not as women',
    'Give --measure births or --measure rate'
from profiles
where is_guessed and (measure = 'exposure' or measure like 'women%') and teens < 0.6 and late_forties < 0.05
