"""Every method in every scenario, none told more than another."""
