"""Public data: where it is, how it is fetched, and what stands in for it."""
