"""Deep syntax language models: each word is predicted from the words above it in its tree."""
