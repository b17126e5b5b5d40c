-- One row per agency's description of an earthquake. These complete STFs that lack a time, place or mechanism.
SELECT * EXCLUDE (input_path, reader_version)
FROM stored.event_metadata
