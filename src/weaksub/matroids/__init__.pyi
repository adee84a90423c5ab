from .balanced import Balanced as Balanced
from .base import Matroid as Matroid
from .contraction import Contraction as Contraction
from .graphic import Graphic as Graphic
from .laminar import Laminar as Laminar
from .oracle import Oracle as Oracle
from .partition import Partition as Partition
from .uniform import Uniform as Uniform
