"""Where work runs and for how long: threads, processes, a Dask cluster, and time limits."""
