"""Large populations, graphs and other preferences; docs/open-directions.md has the proofs."""
