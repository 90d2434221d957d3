"""What the jobs return, and how a result is stored and read again."""
