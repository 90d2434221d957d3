"""Write different designs of a 1.5 m length of the launch.

python short_launches.py COUNT FOLDER
"""

import sys
from pathlib import Path

import hullproof


def main(count: str, folder: str) -> None:
    Path(folder).mkdir()
    for number in range(int(count)):
        frames = (
            f"panels.bottom.frames.count={1 + number % 4}",
            f"panels.side.frames.count={1 + number // 4 % 2}",
        )
        case = hullproof.load_case("launch", [f"module.length_mm={1500 + number // 8}", *frames])
        Path(folder, f"{number:03}.toml").write_text(case.to_toml(), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
