"""Awarding a tender: any number of each supplier's offers win, and are paid as bid."""
