"""From results to HTML: the templates' filters, the charts' geometry, and printable reports."""
