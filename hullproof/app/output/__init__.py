"""Results for people and for other programs: report, viewer, drawings and decks."""
