"""Work that a visitor starts: audits, solves and simulations, and the one runner for them all."""
