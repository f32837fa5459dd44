"""What every request goes through: its context, form, limits and errors."""
