"""Designs as their authors typed them."""
