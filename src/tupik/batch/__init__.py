"""Many instances at once: on threads, processes or a Dask cluster."""
