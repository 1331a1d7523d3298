"""The Zarr archive (spec 7), read and written directly for speed and exactness."""
