"""Clean energy certificates, the capacity balance market and credit."""
