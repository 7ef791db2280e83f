"""The local web page: a JSON interface to the audit and report code, and static files."""
