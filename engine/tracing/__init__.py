"""The steps and plots of one case, built on demand."""
