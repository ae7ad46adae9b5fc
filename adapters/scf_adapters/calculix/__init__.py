"""CalculiX: its decks, its results, and running it."""
