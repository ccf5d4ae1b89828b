"""Simulated raw data from known parameters and topics, and how well a run recovers them."""
