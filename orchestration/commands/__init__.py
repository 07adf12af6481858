"""One module for each subcommand, named as it is, with a `command`."""
