-- One row per file that could not be read, with the cause. Ingesting a mended file removes its row.
SELECT source_file, reason
FROM stored.rejected_files
