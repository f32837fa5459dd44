"""From a file, rows or a matrix to a problem with its capacities."""
