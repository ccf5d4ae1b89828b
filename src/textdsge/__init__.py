"""DSGE models estimated with text."""
