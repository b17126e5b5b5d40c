-- One row per catalog: how well the subevents of `gaussian` and their counts survive small perturbations.
-- STFs that are out of the method's range are left out.
WITH per_stf AS (
    SELECT
        catalog,
        count(*) AS n_stfs,
        avg(count_support) AS mean_count_support,
        avg((count_low = count_high)::INTEGER) AS stable_count_share
    FROM stf_stability
    WHERE count_support IS NOT NULL
    GROUP BY catalog
),
per_subevent AS (
    SELECT
        catalog,
        count(*) AS n_subevents,
        avg(support) AS mean_support,
        avg((support > 0.9)::INTEGER) AS supported_share,
        median(finite(moment_high_nm / moment_low_nm)) AS median_moment_spread
    FROM stored.subevent_stability
    WHERE coalesce(method, 'gaussian') = 'gaussian' AND support IS NOT NULL
    GROUP BY catalog
)
SELECT
    catalog,
    n_stfs,
    coalesce(n_subevents, 0) AS n_subevents,
    mean_support,
    supported_share,
    median_moment_spread,
    mean_count_support,
    stable_count_share
FROM per_stf
LEFT JOIN per_subevent USING (catalog)
