"""Reference costs, and the screening of offers against them."""
