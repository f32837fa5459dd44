"""What sentences are built from. It holds no arithmetic, so the verifier may use it too."""
