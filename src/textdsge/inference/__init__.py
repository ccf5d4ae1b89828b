"""Posterior modes, samplers, non-core measurement blocks and diagnostics."""
