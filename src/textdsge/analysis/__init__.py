"""What an estimated model implies: responses, smoothing, decompositions and placebos."""
