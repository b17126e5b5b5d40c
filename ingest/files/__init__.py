"""From a path to the text of each file: folders, archives, compression and encodings."""
