"""Results folders, their tables, and the statistics in them."""
