"""What the demo does and says. Every `Scene` at the top level of a module here is part of it."""
