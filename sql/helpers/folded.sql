-- Text as a search compares it: in lower case, without accents, and with one space between words.
CREATE MACRO folded(text) AS
trim(regexp_replace(translate(lower(strip_accents(text)), 'ıłøđ''’', 'ilod'), '[^\pL\pN]+', ' ', 'g'))
