"""Finding all the damage in a rule set, and saving the rest (SPEC.md section 10)."""
