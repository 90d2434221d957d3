"""Run the solver's benchmarks and write docs/reference/validation.md.

Exits 1 if any is out of tolerance.
"""

import sys
from pathlib import Path


def main() -> int:
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from fem_support import page

    text, passed = page.render()
    page.PATH.write_text(text, encoding="utf-8")
    print(f"Wrote {page.PATH}: {'all benchmarks pass' if passed else 'SOME BENCHMARKS FAIL'}.")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
