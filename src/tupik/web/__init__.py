"""The page: a thin front that makes controls of settings, and has a worker run a job."""
