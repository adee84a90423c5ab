from .budget import Budget as Budget
from .intersection import Constraint as Constraint
from .intersection import Intersection as Intersection
