"""What a server's operator looks after: settings, the secret key, the log and backups."""
