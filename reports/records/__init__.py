"""An audit as JSON, and the verification of one."""
