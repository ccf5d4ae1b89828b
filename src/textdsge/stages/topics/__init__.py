"""Fit topics, and turn them into series and tables."""
