"""Pages and the JSON API. A route reads the request, calls `auctions`, and renders."""
