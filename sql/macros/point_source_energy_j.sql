-- Energy in J that a point source radiates in a full space, for energies in an Earth model of your own.
CREATE MACRO point_source_energy_j(moment_nm, energy_integral_per_s3, density_kg_m3, p_velocity_m_s, shear_velocity_m_s) AS
    (1 / (15 * pow(p_velocity_m_s, 5)) + 1 / (10 * pow(shear_velocity_m_s, 5))) / (pi() * density_kg_m3)
    * pow(moment_nm, 2) * energy_integral_per_s3
