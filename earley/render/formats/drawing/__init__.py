"""What several formats share: the nodes of a tree to draw, layouts, and pictures in SVG."""
