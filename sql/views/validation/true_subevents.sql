-- One row per subevent that was put into a synthetic STF.
SELECT *
FROM stored.true_subevents
