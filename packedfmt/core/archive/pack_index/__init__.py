"""The pack index, which leads to the block that holds an id or a rule (SPEC.md section 7.7)."""
