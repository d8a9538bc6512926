-- The limits that period and cohort figures share. One row.
-- inline
select
    -- A correction over the TFR: what an r of −0.5 and of 0.375 give.
    2e0 / 3 as lowest_ratio,
    16e-1 as highest_ratio,
    -- A standard error, in children and as a share.
    2e-1 as largest_error,
    15e-2 as largest_relative_error
