"""Dead ends as lines of text or JSON, a block of packings at a time."""

import json
from collections.abc import Callable, Iterator

import numpy as np

from tupik.model.arrays import Flags, Ints, times
from tupik.model.decimals import number_text
from tupik.model.numbers import column
from tupik.report.choices import MOST_SELECTED
from tupik.report.jsonl import json_line
from tupik.report.rows import item_name
from tupik.report.words import safe
from tupik.tables.loaded import Loaded

_GROUP = 8  # one-byte counts that are compared at once, as a word


class Lines:
    """Lines for the packings of one instance. Each array handed in has a row a packing.

    The text for a few neighbouring items is made once for each pattern that a block holds, so the cost
    of a line is a few look-ups.
    """

    def __init__(self, loaded: Loaded) -> None:
        instance = loaded.instance
        self._show = loaded.weights.notation.figure
        self._weights = column(instance.weights, "weights")
        self._names = [_quoted(safe(item_name(instance, item))) for item in range(len(instance.weights))]
        self._width = len(self._show(instance.capacity))

    def text(self, block: Ints) -> list[str]:
        """Each packing's weight, and its items by name."""
        names = self._joined(block, self._named)
        weights = self._weight_texts(block, lambda weight: self._show(weight).rjust(self._width))
        return [f"{weight}  {items or '(nothing)'}" for weight, items in zip(weights, names, strict=True)]

    def json(self, block: Ints, head: dict[str, object]) -> Iterator[list[str]]:
        """An object for each packing, which begins with the fields of `head`, some lines at a time."""
        sizes = block.sum(axis=1, dtype=np.int64 if block.itemsize < 8 else object)
        too_long = sizes > MOST_SELECTED
        step = MOST_SELECTED // int(sizes[~too_long].max(initial=1))
        for first in range(0, len(block), step):
            yield self._objects(block[first : first + step], too_long[first : first + step], head)

    def _objects(self, block: Ints, too_long: Flags, head: dict[str, object]) -> list[str]:
        opening = json_line(head).removesuffix("}")
        weights = self._weight_texts(block, json_line)
        counts = self._joined(block, lambda _, copies: f", {number_text(copies)}")
        listable = np.where(too_long[:, np.newaxis], 0, block)
        positions = self._joined(listable, lambda item, copies: f", {item}" * copies)
        selected = [
            "null" if is_long else f"[{items}]" for is_long, items in zip(too_long, positions, strict=True)
        ]
        return [
            f'{opening}, "weight": {weight}, "selected": {chosen}, "counts": [{copies}]}}'
            for weight, chosen, copies in zip(weights, selected, counts, strict=True)
        ]

    def _named(self, item: int, copies: int) -> str:
        prefix = f"{number_text(copies)} x " if copies > 1 else ""
        return f", {prefix}{self._names[item]}" if copies else ""

    def _weight_texts(self, block: Ints, text: Callable[..., str]) -> list[str]:
        units, scale = self._weights
        kind = np.result_type(units, times(units, block.max(axis=0)))
        totals, places = np.unique(block.astype(kind) @ units.astype(kind), return_inverse=True)
        texts = [text(scale.restore(total)) for total in totals.tolist()]
        return [texts[place] for place in places.tolist()]

    def _joined(self, block: Ints, text: Callable[[int, int], str]) -> list[str]:
        """For each row, the texts of its cells in one string, less the first comma."""
        size = _GROUP if block.itemsize == 1 else 1
        padded = np.pad(block, ((0, 0), (0, -block.shape[1] % size)))
        keys = padded.view(np.int64) if size > 1 else padded
        groups = [[""] * len(block)]  # so that an instance with no items still has its line
        for first, key in zip(range(0, block.shape[1], size), keys.T, strict=True):
            _, examples, places = np.unique(key, return_index=True, return_inverse=True)
            patterns = block[examples, first : first + size].tolist()
            texts = ["".join(text(*cell) for cell in enumerate(pattern, first)) for pattern in patterns]
            groups.append(np.array(texts, object)[places].tolist())
        return [line[2:] for line in map("".join, zip(*groups, strict=True))]


def _quoted(name: str) -> str:
    """A name that cannot be mistaken for two."""
    return json.dumps(name, ensure_ascii=False) if "," in name or '"' in name else name
