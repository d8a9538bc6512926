-- The facts without the births and rates that are projected, or were counted before their period ended.
-- inline
select *
from facts.lexis
where flags is null
    or measure not in ('births', 'rate', 'conditional_rate')
    or (flags not like '%projected%' and flags not like '%unfinished%')
