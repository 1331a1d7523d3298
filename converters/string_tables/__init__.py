"""What the formats `moses` and `scfg` share: tables with a string rule on each line."""
