"""Tidy tables: their files, and what is computed from them."""
