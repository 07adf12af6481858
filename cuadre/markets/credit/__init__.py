"""Each participant's liabilities against its guarantees (Base 4). A positive amount is owed by the participant."""
