from .problem import Splice as Splice
