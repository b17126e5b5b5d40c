"""Files for other tools: tables of rows, and STFs in the formats of seismology."""
