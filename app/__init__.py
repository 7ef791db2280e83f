"""kuicheck."""
