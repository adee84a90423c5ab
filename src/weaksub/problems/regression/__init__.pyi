from .problem import Regression as Regression
