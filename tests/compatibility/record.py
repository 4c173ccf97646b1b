"""Record what a release offers and writes. Run it on the released commit, from the project's root:

python -m tests.compatibility.record tests/compatibility/release_1_1
"""

import inspect
import json
import math
import pickle
import sys
from dataclasses import fields, is_dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import typer
from typer.testing import CliRunner

import tupik
from tests.web.conftest import serving
from tests.web.test_server import ask, messages
from tupik.cli.app import app

JSON_COMMANDS = [
    "solve examples/projects.csv",
    "solve examples/projects.csv --best 2",
    "solve examples/districts.csv --capacity 600 --rule staff<=30 --needs requires --conflicts excludes",
    "solve examples/districts.csv --capacity 600 --rule staff<=30 --best 2",
    "solve examples/districts.csv --capacity 100 --rule count>=9",
    "cover examples/packs.csv --need 32 --unlimited",
    "subset-sum examples/invoices.csv --target 4821.35",
    "subset-sum examples/invoices.csv --target 1000.01",
    "subset-sum examples/invoices.csv --target 4821.35 --all",
    "subset-sum examples/invoices.csv --target 4821.35 --count",
    "subset-sum examples/invoices.csv --target 4821.35 --max-items 6",
    "partition examples/players.csv --parts 3 --equal-sizes",
    "pack examples/cuts.csv --capacity 4800 --kerf 3",
    "pack examples/cuts.csv --stock examples/stock.csv",
    "pack examples/cuts.csv --capacity 2000",
    "load examples/crates.csv --capacity 8000 --capacity 5000",
    "schedule examples/works.csv --resource crew=4",
    "schedule examples/works.csv --resource crew=1",
    "list examples/rolls.csv --limit 1",
    "count examples/rolls.csv",
    "count examples/rolls.csv --curve",
    "compare examples/projects.csv --method bellman",
    "explain examples/projects.csv",
    "paper",
]

OUTPUT_COMMANDS = {
    "chosen": "solve examples/districts.csv --capacity 600 --rule staff<=30",
    "cover": "cover examples/packs.csv --need 32 --unlimited",
    "paid": "subset-sum examples/invoices.csv --target 4821.35",
    "matches": "subset-sum examples/invoices.csv --target 3000 --all --tolerance 20",
    "teams": "partition examples/players.csv --parts 3 --equal-sizes",
    "cuts": "pack examples/cuts.csv --capacity 4800 --kerf 3",
    "load": "load examples/crates.csv --capacity 8000 --capacity 5000",
    "schedule": "schedule examples/works.csv --resource crew=4",
}
EXTENSIONS = "csv", "tsv", "xlsx", "json"

READING = [
    ["sheet", "1"],
    ["encoding", "utf-8"],
    ["decimal", "point"],
    ["separator", "comma"],
    ["header", "1"],
    ["percent", "as-is"],
    ["skip-blank", True],
    ["skip-row", "3"],
    ["keep-row", "2"],
    ["time-limit", "60"],
]
RULES = [
    ["rule", "staff <= 30"],
    ["needs", "requires"],
    ["conflicts", "excludes"],
    ["include", "Bridge repair"],
    ["exclude", "Car park"],
]
COLUMNS = [["value", "2"], ["weight", "3"], ["quantity", "none"], ["name", "1"]]

# Each is an example file, and what the page asks for it. Together they use every option that a page may.
ORDERS = [
    ("projects.csv", {"job": "solve", "options": READING + COLUMNS}),
    ("projects.csv", {"job": "solve", "options": [["skip-row", "3"]], "look": -1}),
    ("projects.csv", {"job": "solve", "options": [["weight", "1"]], "look": -1}),
    ("projects.csv", {"job": "solve", "options": [["weight", "none such"]]}),
    ("districts.csv", {"job": "solve", "options": [["capacity", "600"], *RULES]}),
    ("packs.csv", {"job": "cover", "options": [["need", "32"], ["unlimited", True]]}),
    (
        "invoices.csv",
        {"job": "subset-sum", "options": [["target", "4821.35"], ["tolerance", "0"], ["max-items", "6"]]},
    ),
    (
        "squad.csv",
        {
            "job": "partition",
            "options": [
                ["weight", "points"],
                ["parts", "2"],
                ["objective", "largest"],
                ["equal-sizes", True],
                ["together", "player"],
                ["apart", "position is GK"],
            ],
        },
    ),
    ("cuts.csv", {"job": "pack", "options": [["kerf", "3"]], "stock": "length,price\n4800,14.40\n"}),
    ("crates.csv", {"job": "load", "options": [["capacity", "8000"], ["capacity", "5000"]]}),
    ("works.csv", {"job": "schedule", "options": [["resource", "crew=4"], ["needs", "predecessors"]]}),
    ("works.csv", {"job": "schedule", "options": [], "look": 0}),
]


def shape_of(found):
    """The fields and kinds of a JSON value. A list has the shape of its first member."""
    if isinstance(found, dict):
        return {key: shape_of(member) for key, member in found.items()}
    if isinstance(found, list):
        return [shape_of(member) for member in found[:1]]
    return {bool: "boolean", str: "text", int: "number", float: "number", type(None): "null"}[type(found)]


def parameters_of(function):
    return [
        [one.name, one.kind.name, None if one.default is one.empty else repr(one.default)]
        for one in inspect.signature(function).parameters.values()
        if one.name != "self"
    ]


def attributes_of(kind):
    named = {field.name for field in fields(kind)} if is_dataclass(kind) else set()
    inherited = {
        name for base in kind.__mro__ if not base.__module__.startswith("tupik") for name in dir(base)
    }
    return sorted(name for name in (named | set(dir(kind))) - inherited if not name.startswith("_"))


def run(*arguments, table=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=table, catch_exceptions=False)


def sent(server, example, order):
    """The last message of each kind that the route `run` gives for an order."""
    body = json.dumps(order | {"name": example}).encode() + b"\n" + Path("examples", example).read_bytes()
    return messages(ask(server, "run", body))


def interface():
    from tupik.solvers.methods import registry
    from tupik.tables.options import FORMATS

    public = {name: getattr(tupik, name) for name in tupik.__all__}
    calls = {name: one for name, one in public.items() if name not in ("DeadEnds", "InputError", "Status")}
    for method in "count", "sample", "shards", "blocks":
        calls[f"DeadEnds.{method}"] = getattr(tupik.DeadEnds, method)
    commands = typer.main.get_command(app).commands
    options = {
        name: [one for one in command.params if one.opts[0].startswith("--")]
        for name, command in commands.items()
    }
    with serving(folder=".") as server:
        orders = [[example, order, shape_of(sent(server, example, order))] for example, order in ORDERS]
    return {
        "names": list(public),
        "calls": {name: parameters_of(one) for name, one in calls.items()},
        "attributes": {name: attributes_of(one) for name, one in public.items() if inspect.isclass(one)},
        "flags": {name: {one.opts[0]: one.is_flag for one in every} for name, every in options.items()},
        "repeating": {
            name: [one.opts[0] for one in every if one.multiple] for name, every in options.items()
        },
        "required": {name: [one.opts[0] for one in every if one.required] for name, every in options.items()},
        "json": {
            line: shape_of(json.loads(run(*line.split(), "--json").stdout.splitlines()[0]))
            for line in JSON_COMMANDS
        },
        "outputs": OUTPUT_COMMANDS,
        "orders": orders,
        "knapsack_methods": list(registry.KNAPSACK_METHODS),
        "sum_methods": list(registry.SUM_METHODS),
        "formats": list(FORMATS),
    }


def objects():
    rules = [
        tupik.Total([4, 1, 3, 2], by=["a", "b", "a", "b"], at_most={"a": 5}),
        tupik.Count([0, 1, 2], at_least=1),
        tupik.Conflicts([(1, 2)]),
        tupik.Needs([(0, 3)]),
    ]
    stock = [tupik.Stock("4.8", "14.40"), tupik.Stock("3.6", 0, 1)]
    return {
        "packing": tupik.knapsack([3, 6, 7, 5], [7, 5, 3, 2], 9),
        "read packing": tupik.knapsack(["1.10", "2.00", "3"], [0.1, 0.2, 0.25], 0.3),
        "wide packing": tupik.knapsack([10**30, Fraction(1, 3)], [1, 1], 5, quantities=[2, 3]),
        "match": tupik.subset_sum(["24.99", "-3.75", "1.86", "40.00"], "23.10"),
        "split": tupik.partition([8, 7, 6, 5, 4]),
        "instance": tupik.Instance("trip", [3, 6], [Decimal("7.5"), 5], 9, [1, 2], ["tent", "map"]),
        "dead ends": tupik.dead_ends([7, 5, 3, 2], 9),
        "shards": tupik.dead_ends([7, 5, 3, 2], 9).shards(2),
        "counted dead ends": tupik.dead_ends([5, 3, 0], 11, quantities=[2, 3, 1]),
        "wide dead ends": tupik.dead_ends([3 * 10**30, 2 * 10**30, 10**30], 3 * 10**30),
        "rules": rules,
        "ruled instance": tupik.Instance("ruled", [3, 6, 7, 5], [7, 5, 3, 2], 9, rules=rules),
        "ruled packing": tupik.knapsack([3, 6, 7, 5], [7, 5, 3, 2], 9, rules=rules),
        "clash": tupik.knapsack([3, 6], [7, 5], 9, rules=[tupik.Count(at_least=2)]),
        "cover": tupik.cover([5, 8, 14], [6, 10, 20], 32, quantities=[math.inf] * 3),
        "teams": tupik.partition([9, 5, 4, 8], parts=3, objective="largest"),
        "stock": stock,
        "plan": tupik.pack(["2.1", "1.5"], stock, [3, 1]),
        "load": tupik.multiple_knapsack([9, 7, 4], [5, 4, 3], [5, 4]),
        "schedule": tupik.schedule([2, 3, 4], [(1, 0)], [[1], [1], [2]], [2]),
    }


def one_entry_a_line(sections):
    def lines(section):
        if isinstance(section, dict):
            return "{\n" + ",\n".join(f"    {json.dumps({k: v})[1:-1]}" for k, v in section.items()) + "\n  }"
        return "[\n" + ",\n".join(f"    {json.dumps(member)}" for member in section) + "\n  ]"

    return "{\n" + ",\n".join(f'  "{name}": {lines(section)}' for name, section in sections.items()) + "\n}\n"


def record(folder):
    folder.mkdir()
    (folder / "interface.json").write_text(one_entry_a_line(interface()))
    (folder / "objects.pickle").write_bytes(pickle.dumps(objects()))
    for name, line in OUTPUT_COMMANDS.items():
        for extension in EXTENSIONS:
            run(*line.split(), "--output", folder / f"{name}.{extension}")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
