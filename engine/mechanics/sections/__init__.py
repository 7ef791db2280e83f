"""Round sections by fibres."""
