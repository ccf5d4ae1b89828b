"""From transcripts to utterances, tokens, topics, shares and log ratios."""
