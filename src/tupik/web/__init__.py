"""The page: a thin front that builds a command, has a worker run it, and shows its reports."""
