"""A run's settings: presets, files and the command line, checked as a whole."""
