"""The paper's method: PPBSS and its tracking."""
