"""From FOMC transcripts to utterances, with their speakers and sections."""
