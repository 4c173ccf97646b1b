"""`python -m tupik.compiling FOLDER` fills a folder with the code that a wheel carries."""

import sys
from pathlib import Path

from tupik.compiling.workers import compile_for_a_wheel

if __name__ == "__main__":
    for form in compile_for_a_wheel(Path(sys.argv[1])):
        print(f"compiled {form.title}", file=sys.stderr, flush=True)
