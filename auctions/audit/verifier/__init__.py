"""Checks a record in whole numbers, with no solver and none of the code that made it."""
