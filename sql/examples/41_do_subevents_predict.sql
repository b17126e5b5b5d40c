-- Do subevents predict the final size? Their skill over fits that use none: 0 is no gain. A NULL threshold is the
-- magnitude itself. The estimators were trained on the years before 2010.
SELECT updates, baseline, threshold_mw, n_passed, skill, skill_low, skill_high
FROM early_warning_gain
WHERE catalog = 'scardec' AND period = 'from 2010'
ORDER BY updates, baseline, threshold_mw
