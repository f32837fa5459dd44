"""An auction from its files to its outcome: reading bids, drawing, and writing results."""
