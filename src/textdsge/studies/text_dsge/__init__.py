"""Casella, Fernández-Villaverde, Hansen, Oishi and Shin (2026): a DSGE model with FOMC text."""
