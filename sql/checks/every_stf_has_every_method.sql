-- STFs that lack a method's decomposition, and decompositions of an STF that is not there.
-- A method whose kernel is from another package is not required: that package may be absent.
WITH required AS (
    SELECT method FROM stored.methods WHERE kernel IN ('gaussian', 'triangle', 'triangle_flanks', 'brune')
),
counts AS (
    SELECT stf_id, count(required.method) AS n_methods
    FROM stored.decompositions
    LEFT JOIN required USING (method)
    GROUP BY stf_id
)
SELECT stf_id, n_methods
FROM stored.stfs AS s
FULL JOIN counts USING (stf_id)
WHERE s.catalog IS NULL OR coalesce(n_methods, 0) <> (SELECT count(*) FROM required)
