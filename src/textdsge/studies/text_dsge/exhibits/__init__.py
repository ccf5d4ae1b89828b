"""The main study's figures and tables."""
