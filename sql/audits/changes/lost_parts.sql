-- A population that is still loaded, but has left its parent for no other, as in a list cut short. The
-- parent's sums would shrink with no series at fault. A parent that goes altogether leaves no wrong sum.
select source, null as whole_delivery, printf('%s is no longer a part of %s', population, parent) as message
from stored_parts
anti join delivered_parts using (source, parent, population)
anti join (from delivered_parts except from stored_parts) using (source, population)
semi join delivered_parts using (source, parent)
semi join store.series using (source, population)
order by parent, population
