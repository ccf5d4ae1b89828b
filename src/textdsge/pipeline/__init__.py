"""Config, stage running, provenance and the command line."""
