"""How bids are gathered. Each format is a pure state machine, which any host of it drives."""
