"""A model and its config as jobs for `rebarfit_analysis`."""
