"""What the results say: headlines, verdicts on the paper's claims, and caveats."""
