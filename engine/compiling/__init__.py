"""From a pack to the checked and compiled program of each checklist."""
