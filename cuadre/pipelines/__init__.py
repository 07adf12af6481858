"""The pipelines. Every `Pipeline` at the top level of a module here is part of the product."""
