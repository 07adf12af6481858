"""What must hold of the dbt models."""
