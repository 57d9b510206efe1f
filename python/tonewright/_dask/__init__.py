"""The scope of a Dask array. Importing its modules imports Dask."""
