"""Every threshold of the knapsack engines. None can change an answer; tests shrink them to force rare paths."""

from dataclasses import dataclass


@dataclass
class Tuning:
    """Work is in states or boxes."""

    first_states: int = 520
    """Room in the core's first lists."""
    history: int = 62
    """Stages whose flips one word remembers."""
    first_pairing: int = 1
    """Core work for each item before states are first paired with items beyond the core."""
    first_core_work: int = 4000
    """Core work before anything else is tried, and `core_work_per_item` more for each item."""
    core_work_per_item: int = 4
    first_width: int = 32
    """Boxes a stage in the first pass of refine."""
    growth: float = 2
    thin_share: float = 0.5
    core_share: float = 0.25
    piece: int = 1 << 14
    """Boxes that one thread grows at a time."""


TUNING = Tuning()
