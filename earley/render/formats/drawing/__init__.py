"""What several formats share: the pictures of charts and of graph-structured stacks."""
