"""Where simulated bidders' values come from."""
