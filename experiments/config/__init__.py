"""From Hydra's configs and overrides to checked settings."""
