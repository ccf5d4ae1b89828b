"""Unobserved-components models, and their Gibbs sampler."""
