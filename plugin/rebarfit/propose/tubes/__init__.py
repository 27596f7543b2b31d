"""Slab bars at steel tube columns."""
