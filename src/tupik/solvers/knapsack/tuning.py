"""The knapsack engines' thresholds. None can change an optimum; tests shrink them to force rare paths."""

from dataclasses import dataclass


@dataclass
class Tuning:
    """Work is counted in states or nodes."""

    first_states: int = 2500
    """Room in the core's first lists."""
    history: int = 62
    """Stages of the core whose flips one word remembers."""
    first_pairing: int = 64
    """Core work before states are first paired with items beyond the core."""
    opening_work: int = 5000
    """Core work before anything else is tried: the *opening*."""
    opening_work_per_item: float = 0.3
    """What each item adds to the opening."""
    second_runs: tuple[int, ...] = (1, 3, 12)
    """The runs of the core after the bounds and before refine starts, in openings."""
    penalised_run: int = 24
    """One more such run, if the core follows penalised values."""
    first_width: int = 32
    """Nodes a layer in the first round of refine."""
    long_round: int = 1 << 19
    """The work from which a round of refine is worth a local price and a search of neighbourhoods."""
    first_spans: int = 24
    """Spans in the smallest neighbourhood."""
    coarse_width: int = 512
    """The width from which a relaxed pass starts with a grain above one."""
    longest_block: int = 8
    """The most items between the layers that refine keeps."""
    block_width: int = 128
    """The width that a pass needs for each item of a block."""
    fewest_blocks: int = 64
    """Blocks stay short enough to be this many. Lists over few items grow too fast to go unpruned."""
    piece: int = 1 << 10
    """Nodes that one thread grows at a time."""
    shared_width: int = 1 << 10
    """The width from which a pass is worth more threads."""
    rounded_bits: int = 60
    """The size to which wide numbers are rounded for compiled code."""

    def opening(self, items: int) -> int:
        """The work of the core's first run."""
        return self.opening_work + int(self.opening_work_per_item * items)

    def block(self, items: int, width: int) -> int:
        """The items between the layers that a pass keeps. Powers of two make blocks nest."""
        most = min(items // self.fewest_blocks, width // self.block_width, self.longest_block)
        if most == 0:
            return 1
        return 1 << (most.bit_length() - 1)


TUNING = Tuning()
