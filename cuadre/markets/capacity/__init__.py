"""The capacity balance market (Base 11). A run holds one year."""
