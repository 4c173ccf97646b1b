"""Instances, files and commands for the tests of batches."""

import json
import os
import random
import subprocess
import sys
from decimal import Decimal

from tests.oracles import best_value_by_weight
from tupik import Instance


def easy(seed, items=12):
    draw = random.Random(seed)
    values, weights = ([draw.randint(1, 60) for _ in range(items)] for _ in range(2))
    return Instance(f"easy {seed}", values, weights, sum(weights) // 2)


def endless(items=70):
    """No enumeration gets to the end of this, and no packing reaches its linear bound."""
    draw = random.Random(items)
    weights = [2 * draw.randint(10**11, 10**12) for _ in range(items)]
    return Instance(
        "endless", [weight + draw.randint(1, 9) for weight in weights], weights, sum(weights) // 2 | 1
    )


def optimum(instance):
    return best_value_by_weight(instance.values, instance.weights, instance.capacity)


def saved(folder, instance):
    path = folder / f"{instance.name}.csv"
    pairs = zip(instance.values, instance.weights, strict=True)
    path.write_text("value,weight,capacity\n" + "".join(f"{v},{w},{instance.capacity}\n" for v, w in pairs))
    return str(path)


def start(*arguments, **environment):
    """The command, in a process group of its own, as a shell would start it."""
    return subprocess.Popen(
        [sys.executable, "-m", "tupik", *map(str, arguments)],
        env=os.environ | {"TUPIK_COMPILE": "never"} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def finish(process):
    """Exit status, output and errors. The pipes close only when every worker has gone too."""
    try:
        output, errors = process.communicate(timeout=60)
    finally:
        process.kill()
    return process.returncode, output, errors


def objects(output):
    return [json.loads(line, parse_float=Decimal, parse_int=Decimal) for line in output.splitlines()]
