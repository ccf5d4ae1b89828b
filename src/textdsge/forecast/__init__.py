"""Predictive distributions, their scores, and tests between them."""
