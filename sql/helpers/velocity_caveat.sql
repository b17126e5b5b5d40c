-- An aggregate over stress drops: what a convention's fixed shear velocity does to them. NULL if it has none.
CREATE MACRO velocity_caveat(fixed_m_s, prem_m_s) AS
    printf('This convention takes a shear velocity of %,d m/s at every depth', any_value(fixed_m_s)::INTEGER)
    || coalesce(printf(
        ', which makes its values up to %.1f times what PREM''s velocity gives',
        max(pow(prem_m_s / fixed_m_s, 3)) FILTER (prem_m_s > 1.05 * fixed_m_s)
    ), '')
    || '.'
