"""The paper's theorem on a small problem, with no sampling, and a family that greedy fails."""

from weaksub.theory.guarantees import Audit, audit
from weaksub.theory.hard import hard_instance

__all__ = ["Audit", "audit", "hard_instance"]
