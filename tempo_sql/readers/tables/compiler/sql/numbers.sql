-- Each number in people or in births per woman, and the reason if it is not used
select
    position, line, text, number, is_stray, per, scale is not null as is_scaled, flag,
    population, target, year, if(measure = 'tfr', 'total', step) as step, definition, edition, birth_order,
    if(order_parts > 1, order_group, null) as order_part, order_parts, added_sex::text as added_sex, parts,
    coalesce(is_extra, false) as is_extra, coalesce(is_entered, true) as is_entered,
    case
        when number < 0 or is_stray then null
        when target <> 'rate' then number * coalesce(scale, 1)
        when measure = 'rate' and step <> 'total' then number / coalesce(per, 1) / $width_of_share
        -- A TFR is often per woman beside rates per 1,000, and now and then the other way round.
        when number <= 15 then number
        else number / if(per > 1, per, 1000)
    end as amount,
    case
        when dropped is not null then dropped
        when population is null then $unplaced
        when misfit is not null then 'of no meaning'
        when target is null then error('A number is of no known measure')
        when left_out is not null then left_out
        when is_total_only and step <> 'total' then 'not of women'
        when year is null then 'of no year'
        when measure = 'rate' and step = 'total' and not $total_is_tfr then 'a rate for all ages'
        when measure = 'tfr' and $is_narrow_age then 'a rate for all ages'
        when measure <> 'tfr' and step is null then if($is_monthly, 'of no month', 'of no age')
        when birth_order is null then 'of orders that others cover'
        when is_part or share = 'part' then 'parts of a total that is used'
        when share = 'sum' then 'of the parts that are added up'
    end as reason
from placed
left join series
    on concat(measure, ',', stock_date, ',', sex, ',', child, ',', order_group) = series.kind
