from earley.parsing.classroom.traces import GraphEdge, StackGraph

__all__ = ["GraphEdge", "StackGraph"]
