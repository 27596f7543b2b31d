"""Capacity and detailing rules applied to the real bars, before and after a fix."""
