"""From a recording's snapshots to its output."""
