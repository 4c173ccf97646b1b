"""The engine "core": state lists over flips of the greedy fill, growing outward from the break item.

This is the scheme of Pisinger's minknap (1997), with the pairing step of COMBO (Martello, Pisinger
and Toth, 1999). The loop is in `core_kernel`; here are its memory and the recovery of the packing.
"""

import numpy as np

from tupik.engines import core_kernel as k
from tupik.engines.shelf import WEIGHT, shelve
from tupik.engines.tuning import TUNING
from tupik.model.arrays import Flags, Ints
from tupik.model.problem import Best, Problem
from tupik.model.watch import Watch

UNLIMITED = 1 << 62


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Prove an optimum with the expanding core alone."""
    Core(problem, best, watch).run(UNLIMITED)


class Core:
    """A search that can be run in instalments. Values improve by multiples of `step`."""

    def __init__(self, problem: Problem, best: Best, watch: Watch, step: int = 1) -> None:
        self.problem, self.best, self.watch, self.step = problem, best, watch, step
        self.shelf = shelf = shelve(problem, watch)
        kind, count = shelf.items.dtype, len(shelf.taken)
        best.tighten(shelf.bound - shelf.bound % step)
        self.lists = [np.empty((3, TUNING.first_states), kind), np.empty((3, TUNING.first_states), kind)]
        self.lists[0][:, 0] = shelf.value, problem.capacity - shelf.room, 0
        self.core = watch.empty(count)
        self.saved: list[Ints] = []
        self.registers = registers = np.zeros(k.REGISTERS, kind)
        registers[: k.SIZE + 1] = (
            *(problem.capacity, shelf.room, shelf.value, shelf.break_value, shelf.break_weight),
            *(step, TUNING.history, 0, 0, 0, TUNING.first_pairing * count, 1),
        )
        self.work = 0

    def run(self, work: int) -> None:
        """Search until the optimum is proved or `work` more states have been made."""
        best, registers, shelf = self.best, self.registers, self.shelf
        registers[k.BOUND], registers[k.WORK_LIMIT] = best.bound, min(self.work + work, UNLIMITED)
        registers[k.TARGET] = max(best.value, shelf.value) + self.step
        while True:
            arguments = shelf.items, shelf.marks, *self.lists, self.core, registers
            outcome = self.watch.drive(k.expand, *arguments, after=self._collect)
            if outcome == k.FULL:
                self._enlarge()
            elif outcome == k.CHECKPOINT:
                self._save_flips()
            else:
                break
        if outcome == k.PROVED:
            best.close()

    def _collect(self) -> None:
        registers = self.registers.tolist()
        self.best.work += registers[k.WORK] - self.work
        self.work = registers[k.WORK]
        if registers[k.FOUND]:
            self.best.offer(self._packing(*registers[k.FOUND_STAGE :]))
            self.registers[k.FOUND] = 0
        elif self.best.value < self.shelf.value:
            self.best.offer(self.shelf.taken)

    def _enlarge(self) -> None:
        spare = 1 - self.registers[k.STAGE] % 2
        kind = self.lists[spare].dtype
        self.lists[spare] = np.empty((3, 0), kind)  # let go of the old list first
        self.lists[spare] = self.watch.empty((3, 4 * self.registers[k.SIZE] + 8), kind)

    def _save_flips(self) -> None:
        """Keep each state's weight and flips, since the next stages reuse the bits."""
        stage, size = self.registers[k.STAGE], self.registers[k.SIZE]
        self.saved.append(self.watch.copy(self.lists[stage % 2][WEIGHT:, :size]))
        self.registers[k.SAVED_STAGE] = stage

    def _packing(self, stage: int, weight: int, flips: int, extra: int) -> Flags:
        """Undo the flips, one stretch of history at a time; a state's weight finds it in the saved list."""
        taken, history = self.shelf.taken.copy(), TUNING.history
        if extra >= 0:
            taken[extra] = not taken[extra]
        for stretch in range((stage - 1) // history, -1, -1):
            first = stretch * history
            flips &= (1 << stage - first) - 1
            while flips:
                item = self.core.item(first + flips.bit_length() - 1)
                flips ^= 1 << flips.bit_length() - 1
                now_in = taken[item] = not taken[item]
                if stretch:
                    weight -= int(self.problem.weights[item]) * (1 if now_in else -1)
            if stretch:
                weights, earlier_flips = self.saved[stretch - 1]
                stage, flips = first, int(earlier_flips[np.searchsorted(weights, weight)])
        return taken
