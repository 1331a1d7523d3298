"""A trained system: rules and models that translate trees into sentences."""
