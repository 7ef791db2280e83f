"""Pushovers and time histories."""
