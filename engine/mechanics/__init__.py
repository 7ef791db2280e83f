"""Numerical methods that rules call by name. Physics only: no figure from any document."""
