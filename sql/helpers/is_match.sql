-- The one rule by which a value matches a published one.
CREATE MACRO is_match(ours, relation, published, tolerance) AS
    CASE relation WHEN '<' THEN ours < published WHEN '>' THEN ours > published ELSE abs(ours - published) < tolerance END
