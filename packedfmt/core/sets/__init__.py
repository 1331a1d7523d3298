"""Rule sets: one way to read and write packs, whatever form they are in."""
