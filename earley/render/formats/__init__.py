"""The drawn formats. Each module has the same three functions:

matrix(matrix)      one value
tree(figure)        one tree
document(blocks)    a whole file
"""

FORMATS = {"svg": ".svg", "html": ".html", "latex": ".tex", "dot": ".dot"}
"""The name of each module, with the ending of its files."""
