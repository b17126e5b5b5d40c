-- The earthquakes that fit a search, with the `cost` of each fit. The kinds of fit, from the best:
--   0 an id, 1 a whole name, 2 whole words, 3 the beginnings of words, 4 words with a slip of the pen.
-- Within a kind, a name costs less than a region, and a date in UTC less than a local one.
WITH known AS MATERIALIZED (FROM events),
identified AS (
    SELECT event_id
    FROM stored.stfs
    WHERE list_contains(
        list_transform(
            list_concat([event_id, stf_id, stf_id[len(catalog) + 2:]], agency_ids, former_event_ids),
            lambda id: lower(id)
        ),
        $id
    )
),
dated AS (
    SELECT *, NOT regexp_full_match(coalesce(origin_date::VARCHAR, ''), $date) AS is_local
    FROM known
    WHERE NOT is_local
        OR regexp_full_match((origin_time + to_seconds(240 * longitude))::DATE::VARCHAR, $date)
),
labels AS (
    SELECT event_id, region AS label, false AS is_name FROM dated
    UNION ALL
    SELECT event_id, name, true FROM dated
    UNION ALL
    SELECT event_id, unnest(string_split(other_names, ';')), true FROM dated
),
texts AS (
    SELECT label, folded(label) AS text FROM (SELECT DISTINCT label FROM labels WHERE label <> '')
),
asked AS (
    SELECT DISTINCT word FROM (SELECT unnest(string_split(folded($words), ' ')) AS word) WHERE word <> ''
),
word_fits AS (
    SELECT
        label,
        asked.word,
        min(CASE
            WHEN asked.word = held THEN 2
            WHEN starts_with(held, asked.word) THEN 3
            WHEN damerau_levenshtein(asked.word, held) <= least(len(asked.word) // 4, 2) THEN 4
        END) AS kind
    FROM (SELECT label, unnest(string_split(text, ' ') || [replace(text, ' ', '')]) AS held FROM texts), asked
    GROUP BY ALL
),
fits AS (
    SELECT event_id, 0 AS cost FROM identified
    UNION ALL
    SELECT event_id, 1
    FROM labels JOIN texts USING (label)
    WHERE is_name AND replace(text, ' ', '') = replace(folded($words), ' ', '')
    UNION ALL
    SELECT event_id, max(cost)
    FROM (
        SELECT event_id, word, min(kind + if(is_name, 0, 0.5)) AS cost
        FROM labels JOIN word_fits USING (label)
        GROUP BY ALL
    )
    GROUP BY event_id
    HAVING count(cost) = (SELECT count(*) FROM asked)
    UNION ALL
    SELECT event_id, 2 FROM dated WHERE $date <> '.*' AND NOT EXISTS (FROM asked)
)
SELECT known.*, (best.cost + if(best.cost > 0 AND dated.is_local, 0.25, 0))::DOUBLE AS cost
FROM (SELECT event_id, min(cost) AS cost FROM fits GROUP BY event_id) AS best
JOIN known USING (event_id)
LEFT JOIN dated USING (event_id)
ORDER BY cost, known.mw DESC, event_id
