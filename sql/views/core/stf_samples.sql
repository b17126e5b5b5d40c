-- One row per sample of an STF, as it was read.
SELECT *
FROM stored.stf_samples
