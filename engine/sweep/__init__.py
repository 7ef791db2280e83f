"""A design tried with many combinations of its inputs."""
