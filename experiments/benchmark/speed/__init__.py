"""Speed, as ratios measured in one run. Each part gives a table."""
