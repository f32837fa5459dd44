"""Live updates: streams of server-sent events."""
