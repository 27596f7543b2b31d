"""Proposers. Each returns edits with reasons, and none judges its own work."""
