"""An open auction: its sheets of bids, its signed log, and receipts."""
