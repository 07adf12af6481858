"""The suites. Every `Rule` at the top level of a module belongs to the suite of its folder."""
