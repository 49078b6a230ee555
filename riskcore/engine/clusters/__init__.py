"""Where tasks run: in this process, or on dask workers."""
