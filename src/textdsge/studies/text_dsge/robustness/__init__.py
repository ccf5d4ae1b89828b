"""How far the result with text depends on choices, on chance and on the sampler."""
