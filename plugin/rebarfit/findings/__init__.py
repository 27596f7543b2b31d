"""Finding what does not fit. Correct detailing is told apart before a pair is judged."""
