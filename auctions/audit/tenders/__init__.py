"""What a tender's audit needs beyond the verifier: solving again, and a summary to read."""
