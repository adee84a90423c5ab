from .guarantees import Audit as Audit
from .guarantees import audit as audit
from .hard import hard_instance as hard_instance
from .worst_instance import WorstCase as WorstCase
from .worst_instance import worst_case as worst_case
