"""Piles and bents on linear springs, solved exactly."""
