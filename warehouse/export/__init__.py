"""Files for other tools: `tables` writes rows, and `stf_files` an STF in one of the formats of seismology."""
