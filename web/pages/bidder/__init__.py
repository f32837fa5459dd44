"""A bidder's pages."""
