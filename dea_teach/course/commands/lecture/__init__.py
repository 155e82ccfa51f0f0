"""A lesson as a deck of slides, made from the passages that its notebook marks."""
