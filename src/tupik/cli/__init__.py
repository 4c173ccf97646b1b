"""The `tupik` command: a thin module for each subcommand."""
