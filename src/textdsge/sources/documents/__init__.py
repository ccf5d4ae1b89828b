"""Dated documents, from folders and tables."""
