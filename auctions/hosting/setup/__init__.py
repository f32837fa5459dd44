"""A draft: its terms, its rules and its lots, and the templates that it can start from."""
