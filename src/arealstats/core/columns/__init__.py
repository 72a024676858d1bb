"""What a column holds: judged by its heading, and by its values."""
