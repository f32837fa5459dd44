"""A table of cells, and what its headings, names and amounts mean. Every reader shares them."""
