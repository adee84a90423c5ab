from .problem import Graph as Graph
