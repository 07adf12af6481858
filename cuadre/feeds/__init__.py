"""Reading the landing folder into tables."""
