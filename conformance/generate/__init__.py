"""Makes the files of `cases/`: run `python -m packedfmt.conformance.generate`.

Every module here, at any depth, that has a function `cases()` adds the drafts that it yields.
Nothing here uses the library's readers, writers or unpackers, which the cases are there to judge.
"""
