-- One row per Parquet file of the warehouse, with the parameters and the code version that made it.
SELECT *
FROM stored.files
