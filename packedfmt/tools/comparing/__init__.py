"""Whether two sets hold the same rules, and which they do not share."""
