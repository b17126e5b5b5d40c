-- One row per catalog, with the release that the warehouse holds.
WITH counts AS (
    SELECT catalog, count(*) AS n_stfs FROM stored.stfs GROUP BY catalog
)
SELECT catalog, n_stfs, release, source_sha256, parameters_json
FROM counts
LEFT JOIN stored.releases USING (catalog)
