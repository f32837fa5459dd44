"""Who may do what, and at which stage."""
