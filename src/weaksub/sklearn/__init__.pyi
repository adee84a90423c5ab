from .predictors import MatroidClassifier as MatroidClassifier
from .predictors import MatroidRegressor as MatroidRegressor
from .selector import MatroidSelector as MatroidSelector
