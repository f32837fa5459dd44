"""The claims about an ascending auction's record."""
