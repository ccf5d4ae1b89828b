"""Inflation persistence and noisy information: the evidence and the model."""
