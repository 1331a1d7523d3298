"""Rules at work: lookup, probabilities and decoding. The format knows nothing of this."""
