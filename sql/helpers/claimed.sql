-- A published number, as text so that its last digit is known, beside our measure of it on n items. The tolerance is
-- half a unit of that digit or 5%, whichever is more. A magnitude has no true zero, and so no 5%.
--   bound       '<' or '>' where the paper says that the value is below or above the number
--   within      the tolerance, where the paper gives a range about the number
--   cause       why ours differs, only where that is established
--   variant     words for another reading of the paper, which gives variant_value
--   chosen      how a reading of the method was chosen to match this number
--   guaranteed  why the data could hardly give another value
--   remark      what a reader must know whatever the verdict
--   absent      why the data, though held, give no value: the row then differs
CREATE MACRO claimed(
    id, words, place, printed, ours, n, cause := NULL, bound := '=', is_magnitude := false, within := NULL,
    variant := NULL, variant_value := NULL, chosen := NULL, guaranteed := NULL, remark := NULL, absent := NULL
) AS {
    claim_id: id,
    claim: words,
    source: place,
    relation: bound,
    published: printed::DOUBLE,
    tolerance: if(bound = '=', coalesce(within::DOUBLE, greatest(
        0.5 / pow(10, length(split_part(printed, '.', 2))), if(is_magnitude, 0, 0.05 * abs(printed::DOUBLE))
    )), NULL),
    measured: finite(ours),
    sample_size: coalesce(n::BIGINT, 0),
    evidence: CASE WHEN chosen IS NOT NULL THEN 'chosen' WHEN guaranteed IS NOT NULL THEN 'guaranteed' ELSE 'independent' END,
    why_dependent: coalesce(chosen, guaranteed)::VARCHAR,
    known_cause: cause::VARCHAR,
    variant_words: variant::VARCHAR,
    variant_measured: finite(variant_value::DOUBLE),
    remark_words: remark::VARCHAR,
    why_absent: absent::VARCHAR
}
