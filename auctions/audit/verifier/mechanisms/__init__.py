"""The claims that are one mechanism's own: its allocation, its odds and its prices."""
