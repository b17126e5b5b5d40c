-- The data behind the published results: how much the papers had, how much is here, and how to get it.
WITH held AS (
    SELECT
        count(*) FILTER (catalog = 'usgs_2019') AS usgs,
        count(*) FILTER (stf_id = 'scardec:20161225_142227') AS chile,
        count(*) FILTER (stf_id = 'scardec:20171208_095108') AS caroline,
        count(*) FILTER (is_palu_2018(stf_id, source_file)) AS palu,
        count(*) FILTER (catalog = 'usgs' AND mw >= 7 AND stf_id IN (SELECT stf_id FROM stored.subfaults)) AS models
    FROM stored.stfs
), runs AS (
    SELECT count(*) FILTER (preset = 'self_affine') AS rough, count(*) FILTER (preset = 'uniform') AS even
    FROM paper_runs
), listed AS (
    SELECT unnest([
        ('SCARDEC before 2018', 3395, (SELECT count(*) FROM paper_stfs), 'stfdb fetch scardec --release 2020'),
        ('Chile 2016', 1, chile, 'stfdb fetch scardec --release 2020'),
        ('Caroline Islands 2017', 1, caroline, 'stfdb fetch scardec --release 2020'),
        ('usgs_2019', 167, usgs, 'stfdb fetch danre2019'),
        ('USGS models of Mw 7 or more', 114, models, 'stfdb fetch usgs'),
        ('any finite-fault model', 1, (SELECT count(DISTINCT stf_id) FROM observed_radii()), 'stfdb fetch usgs'),
        ('Palu, October 2018 version', 1, palu, 'stfdb fetch usgs --event us1000h3p4 --version 1539813424642'),
        ('two-pulse example', 2, (SELECT count(DISTINCT delay_s) FROM stored.two_pulse_spectra),
            'stfdb build --offline --ensembles none'),
        ('self-affine runs', 600, rough, 'stfdb simulate self_affine --runs 600'),
        ('uniform runs', 1, even, 'stfdb simulate uniform --runs 20')
    ]::STRUCT(selection VARCHAR, n_needed BIGINT, n_held BIGINT, command VARCHAR)[], recursive := true)
    FROM held, runs
)
SELECT selection, n_needed, n_held, n_held >= 0.95 * n_needed AS is_held, command
FROM listed
