"""One multi-asset for each stage of a pipeline, built from the declarations."""
