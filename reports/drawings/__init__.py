"""A scene laid out on paper, and that as SVG."""
