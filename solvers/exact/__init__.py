"""The best integral solution: small searches of our own, and integer programs."""
