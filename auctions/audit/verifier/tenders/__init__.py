"""The claims of a tender's record, checked in exact arithmetic."""
