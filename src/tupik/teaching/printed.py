"""The examples of Korneenko (2021) and the figures that it prints for them, slips included.

Nothing here feeds a computation but the three examples and the figure's capacities.
"""

from tupik.model.instance import Instance

EXAMPLE_1 = Instance("Example 1", values=[100, 70, 50, 20], weights=[100, 70, 50, 20], capacity=120)
EXAMPLE_2 = Instance("Example 2", values=[3, 6, 7, 5], weights=[7, 5, 3, 2], capacity=9)
EXAMPLE_3 = Instance(
    "Example 3", values=[299, 73, 159, 221, 137, 89, 157], weights=[4, 1, 2, 3, 2, 1, 2], capacity=10
)

# For each example: the optimum, and the items of each optimal dead end.
OPTIMA = [(120, "{1,4} {2,3}"), (13, "{2,3}"), (777, "{1,2,3,6,7}")]

# The dead ends of Examples 1 and 2: control, value.
TABLE_1 = [("1001", 120), ("0110", 120), ("0101", 70), ("0011", 70)]
TABLE_2 = [("1001", 8), ("0110", 13), ("0101", 11), ("0011", 12)]

# The items of Example 3, heaviest first: number, weight, value.
TABLE_3 = [(1, 4, 299), (4, 3, 221), (3, 2, 159), (5, 2, 137), (7, 2, 157), (2, 1, 73), (6, 1, 89)]

# The dead ends of Example 3: control, ξ, weight, value.
TABLE_4 = [
    ("1110010", 114, 10, 752),
    ("1110001", 113, 10, 768),
    ("1101010", 106, 10, 730),
    ("1101001", 105, 10, 746),
    ("1100110", 102, 10, 750),
    ("1100101", 101, 10, 766),
    ("1100011", 99, 9, 682),
    ("1011100", 92, 10, 752),
    ("1011011", 91, 10, 757),
    ("1010111", 87, 10, 777),
    ("1001111", 79, 10, 755),
    ("0111110", 62, 10, 747),
    ("0111101", 61, 10, 763),
    ("0111011", 59, 9, 679),
    ("0110111", 55, 9, 699),
    ("0101111", 47, 9, 677),
    ("0011111", 31, 8, 615),
]

# For each stage: the item's value, the divisor, the function that is read, the later fill, the window.
TABLE_5 = [
    (299, 4, "B0", "0111110", "0-10"),
    (221, 3, "B1", "0011111", "2-10"),
    (159, 2, "B2", "0001111", "4-10"),
    (137, 2, "B3", "0000111", "6-10"),
    (157, 2, "B4", "0000011", "8-10"),
    (73, 1, "B5", "0000001", "9-10"),
    (89, 2, "B7", "0000001", "10-10"),
]

# A row for each s from 0, with a cell for each stage whose window holds it.
TABLE_6 = [
    (0,),
    (0,),
    (0, 0),
    (0, 221),
    (299, 299, 299),
    (299, 299, 380),
    (299, 299, 458, 458),
    (299, 520, 520, 520),
    (299, 520, 520, 595, 615),
    (299, 520, 679, 657, 677, 688),
    (299, 520, 679, 679, 752, 750, 777),
]

# For each stage, from the last: s, the value, and 1 if the stage's item is taken.
BACKWARD_PASS = [(10, 777, 1), (9, 688, 1), (8, 615, 1), (6, 458, 0), (6, 458, 1), (4, 299, 0), (4, 299, 1)]

# Each method's work on Example 3, and its share of that of exhaustive search.
TABLE_7 = {
    "exhaustive": (128, "100%"),
    "dp3": (91, "71%"),
    "dead-end-dp": (38, "30%"),
    "dead-end": (17, "13%"),
}

# The work of the graphical method on Examples 1 and 2.
GRAPHICAL_WORK = [(7,), (14,)]

# N(b), by the capacity b.
FIGURE = {1: 2, 2: 4, 4: 9, 6: 15, 8: 14, 11: 7, 15: 1}
