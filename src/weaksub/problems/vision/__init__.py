"""The image experiment's network, superpixels and LIME baseline."""
