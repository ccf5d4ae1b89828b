"""The study's part of the config. Imports stay light: every run parses these."""
