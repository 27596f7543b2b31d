"""Plane frames cut out of a model, and what an earthquake does to them."""
