"""One module for each kind of figure. Its `draw` takes file names and returns the figure."""
