"""The working database and the published store."""
