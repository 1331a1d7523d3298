"""Packs as compressed columns, which the archive, the compact stream and the service share."""
