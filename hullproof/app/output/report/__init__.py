"""Results for people: tables for the terminal, pictures, and the report."""
