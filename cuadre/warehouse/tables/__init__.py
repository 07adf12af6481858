"""The published tables. Every `Table` at the top level of a module here is part of the product."""
