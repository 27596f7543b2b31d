"""Nonlinear analysis. It knows no IFC: arrays go in, and arrays come out, in N, mm and MPa."""
