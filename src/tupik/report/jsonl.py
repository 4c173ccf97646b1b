"""JSON Lines with exact numbers of any size, which the `json` module does not write."""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from tupik.model.decimals import number_text


def json_line(data: object) -> str:
    """`data` on one line of ASCII. JSON has no number for a fraction such as 1/3, so that is a string.

    >>> print(json_line({"value": Decimal("0.30"), "selected": (0, 2), "gap": Fraction(1, 3)}))
    {"value": 0.30, "selected": [0, 2], "gap": "1/3"}
    """
    if isinstance(data, Mapping):
        members = (f"{json.dumps(key)}: {json_line(member)}" for key, member in data.items())
        return "{" + ", ".join(members) + "}"
    if isinstance(data, list | tuple):
        with suppress(TypeError, ValueError):  # the quick way serves all but decimals and huge integers
            return json.dumps(data, allow_nan=False)
        return "[" + ", ".join(map(json_line, data)) + "]"
    if isinstance(data, float) and not math.isfinite(data):
        return "null"
    if isinstance(data, int | Decimal | Fraction) and not isinstance(data, bool):
        text = number_text(data)
        return f'"{text}"' if "/" in text else text
    return json.dumps(data)
