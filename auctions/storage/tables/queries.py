"""A hosted tender's queries."""
