"""Concrete as rigid cells joined by springs, with every bar and its bond, loaded until it fails."""
