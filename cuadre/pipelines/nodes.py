"""The node catalogue. It belongs to no day, so it has versions of its own."""

from cuadre.market import FIRST_DAY
from cuadre.pipeline import Part, Pipeline

NODES = Pipeline("nodes", lambda key: Part(key, FIRST_DAY, FIRST_DAY, {}), required_feeds=(), shared_feeds=("nodes",))
