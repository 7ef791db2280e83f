"""What changed between two editions, and what that does to designs."""
