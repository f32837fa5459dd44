"""The subcommands. Each reads its options, calls one function, and prints."""
