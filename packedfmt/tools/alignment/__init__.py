"""Word links for trees that come without them. `packedfmt.induction.induce` is the way in."""
