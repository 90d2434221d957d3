"""What a user's drawings and spreadsheets say, as the tables of a case file. docs/importing.md describes it."""
