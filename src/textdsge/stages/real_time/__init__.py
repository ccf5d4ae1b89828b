"""Forecasts from what was public at the time."""
