"""Results as SVG figures."""
