"""Finding all the damage in a rule set, and saving the rest (spec/errors.md section 10)."""
