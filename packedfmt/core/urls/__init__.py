"""Rule sets at a URL, through fsspec."""
