"""The name under which pickles of release 1.0.0 look for the parts of `DeadEnds` and its shards."""

import sys

from tupik.solvers.dead_ends import stock

sys.modules["tupik.deadend.stock"] = stock
