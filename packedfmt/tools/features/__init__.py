"""Which feature values a language tells apart, and by which words."""
