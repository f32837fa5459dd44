"""How simulated bidders turn their values into bids."""
