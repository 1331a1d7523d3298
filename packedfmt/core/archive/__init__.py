"""The Zarr archive (SPEC.md section 7), read and written directly for speed and exactness."""
