"""From the bytes of a text, JSON or xlsx file to a table."""
