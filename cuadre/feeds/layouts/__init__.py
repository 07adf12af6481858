"""The layouts of CENACE's files and of meter exports."""
