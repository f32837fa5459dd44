"""The mechanisms that draw the winners from the allocation LP."""
