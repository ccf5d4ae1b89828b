"""One reader for each publisher's own files."""
