"""After the result: letters, invoices, and the bids by name."""
