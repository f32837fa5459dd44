"""How many seconds a search gets, unless it is told otherwise."""

CLEARING = 600.0
COMPARING = 20.0
"""For each mechanism."""
SOLVING = 60.0
