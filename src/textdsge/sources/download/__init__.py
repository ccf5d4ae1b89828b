"""Fetch raw files, check them, and note where each came from."""
