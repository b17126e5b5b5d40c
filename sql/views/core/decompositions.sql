-- One row per STF and method, also where no subevent was found.
SELECT *
FROM stored.decompositions
