"""A hosted tender's scenarios."""
