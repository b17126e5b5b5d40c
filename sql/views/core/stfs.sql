-- One row per source time function (STF), with its earthquake's origin and its number of Gaussian subevents.
WITH counts AS (
    SELECT stf_id, n_subevents FROM stored.decompositions WHERE method = 'gaussian'
)
SELECT
    s.* EXCLUDE (
        flags, source_sha256, code_version, parameters_json, sources_json, header_json, content_sha256
    ),
    counts.n_subevents,
    s.flags,
    s.source_sha256,
    s.code_version
FROM stored.stfs AS s
LEFT JOIN counts USING (stf_id)
