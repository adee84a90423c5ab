from .problem import Hard as Hard
