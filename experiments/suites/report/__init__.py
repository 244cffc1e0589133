"""The results section of a paper: figures, tables, LaTeX and references."""
