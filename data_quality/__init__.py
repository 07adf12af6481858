"""A Great Expectations suite for each stage, and the code that runs them."""
