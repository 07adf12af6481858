"""The demo's files. Every `Files` at the top level of a module here is part of it."""
