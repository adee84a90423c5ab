"""What may be chosen."""

from weaksub.matroids.base import Contraction, Matroid
from weaksub.matroids.graphic import Graphic
from weaksub.matroids.laminar import Laminar
from weaksub.matroids.oracle import Oracle
from weaksub.matroids.partition import Partition
from weaksub.matroids.uniform import Uniform

__all__ = ["Contraction", "Graphic", "Laminar", "Matroid", "Oracle", "Partition", "Uniform"]
