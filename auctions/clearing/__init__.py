"""From a bid book to an outcome: clearing it, comparing mechanisms, the draw, and the reasons."""
