"""A model's steady state and first-order solution, and their derivatives."""
