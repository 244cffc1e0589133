"""Figures and tables, made from tables of results."""
