-- Do subevents have higher stress drops than their earthquakes, and under which conventions?
SELECT method, convention, n_subevents, median_stress_drop_mpa, median_stress_drop_ratio, caveat
FROM subevent_stress_drop_scatter
WHERE catalog = 'scardec' AND method IN ('gaussian', 'brune')
ORDER BY method, convention
