"""A synthetic market, made by seeded code. Every name and figure in it is made up."""
