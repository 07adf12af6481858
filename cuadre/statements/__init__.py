"""What follows a day's settlement: closed cycles, reconciliation with CENACE, and explanations."""
