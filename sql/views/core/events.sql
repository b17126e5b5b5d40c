-- One row per earthquake, across catalogs. Each value comes from the most preferred STF that has it.
WITH ranked AS (
    SELECT
        *,
        row_number() OVER (
            ORDER BY list_position(['scardec', 'usgs', 'usgs_2019', 'srcmod', 'scardec_optimal'], catalog), stf_id
        ) AS preference
    FROM stfs
    WHERE event_id IS NOT NULL
),
earthquakes AS (
    SELECT
        event_id,
        arg_min(origin_time, preference) AS origin_time,
        coalesce(arg_min(origin_time, preference)::DATE, arg_min(origin_date, preference)) AS origin_date,
        arg_min(latitude, preference) AS latitude,
        arg_min(longitude, preference) AS longitude,
        arg_min(depth_km, preference) AS depth_km,
        arg_min(region, preference) AS region,
        arg_min(mw, preference) AS mw,
        arg_min(mechanism, preference) AS mechanism,
        arg_min(stf_id, preference) AS preferred_stf_id,
        count(*) AS n_stfs,
        arg_min(n_subevents, preference) AS n_subevents,
        list_sort(list(DISTINCT catalog)) AS catalogs,
        arg_min(setting, preference) AS setting,
        -- ComCat's title starts with the magnitude, as in "M 9.1 - 2011 Great Tohoku Earthquake, Japan".
        nullif(regexp_replace(arg_min(title, preference), '^M \S+ - ', ''), '') AS comcat_name,
        coalesce(arg_min(former_event_ids, preference), []) AS former_event_ids
    FROM ranked
    GROUP BY event_id
)
SELECT
    earthquakes.* EXCLUDE (setting, comcat_name, former_event_ids),
    coalesce(listed.name, comcat_name) AS name,
    nullif(
        concat_ws(';', nullif(listed.other_names, ''), if(listed.name IS NOT NULL, comcat_name, NULL)), ''
    ) AS other_names,
    setting,
    former_event_ids
FROM earthquakes
LEFT JOIN listed_names('earthquakes') AS listed USING (event_id)
