"""Why a resumable kernel returned. Every kernel uses these codes, and its docstring says which."""

PAUSED = -1
"""The budget of this call ran out. The `Watch` calls the kernel again."""

GO_ON = -2
"""For a helper that decides whether its kernel must return: it need not."""

DONE = 0
"""Nothing is left to do: a search is exhausted, or a computation is complete."""

FOUND = 1
"""There is an answer for the caller to take. The next call goes on from it."""

SPENT = 2
"""The work that the caller allowed for this turn is used up."""

FULL = 3
"""An array has no more room. Kernels allocate nothing, so the caller must enlarge or empty it."""

CHECKPOINT = 4
"""The kernel has come to a step that is the caller's, such as saving a state or reading a bound."""

FAILED = 5
"""The kernel cannot go on from its state, and has no result."""
