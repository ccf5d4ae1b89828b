"""The latest forecast, and what has changed since the one before."""
