"""What describes an auction's lots: files, and questions with their answers."""
