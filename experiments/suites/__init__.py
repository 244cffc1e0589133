"""The paper, the leaderboards, random scenes and the report: what each runs and shows."""
