"""Packs from a parallel treebank, with or without its word links."""
