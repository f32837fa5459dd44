"""A tender's scenarios: running, explaining and comparing them."""
