"""What must hold of the results, before they are published."""
