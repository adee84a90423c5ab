"""What may be chosen."""

from typing import TYPE_CHECKING

from weaksub.exports import on_demand

if TYPE_CHECKING:
    from weaksub.matroids.base import Contraction, Matroid
    from weaksub.matroids.graphic import Graphic
    from weaksub.matroids.laminar import Laminar
    from weaksub.matroids.oracle import Oracle
    from weaksub.matroids.partition import Partition
    from weaksub.matroids.uniform import Uniform

__all__ = ["Contraction", "Graphic", "Laminar", "Matroid", "Oracle", "Partition", "Uniform"]
__getattr__ = on_demand(
    __name__,
    Contraction="base",
    Matroid="base",
    Graphic="graphic",
    Laminar="laminar",
    Oracle="oracle",
    Partition="partition",
    Uniform="uniform",
)
