"""A hosted tender's rounds."""
