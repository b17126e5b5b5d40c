-- For each catalog and method, the number of pulses that its fitted lines leave out.
CREATE MACRO pulses_at_bound() AS TABLE
SELECT catalog AS sample, method, count(*) FILTER (is_at_bound) AS n_at_bound
FROM measured_subevents()
GROUP BY ALL
