"""The cases of spec/features.md's features, each a level of its own.

To add one, teach `packs`, `oracle` and the encoders its parts, and give it a module here that
declares its cases through a `Feature`. The runner and the tests find the level in the manifest.
The tests serve its case `everything`, which has three packs or more.
"""
