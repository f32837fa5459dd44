"""An open ascending auction's bids and clock."""
