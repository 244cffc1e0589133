"""The paper's method, PPBSS, and our refinement of its direction finding."""
