"""Scores, tests, tables and figures of the forecasts (Section 3.4.1)."""
