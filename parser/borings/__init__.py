"""Boring logs, and the ground that a design takes from one."""
