"""Assignments in which no group repeats a value."""
