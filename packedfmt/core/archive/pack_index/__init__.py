"""The pack index, which leads to the block that holds an id or a rule (spec 7.7)."""
