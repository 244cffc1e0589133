"""One module for each subcommand of `ppbss`."""
