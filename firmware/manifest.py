"""Freezes Sunhelm into a MicroPython image, where its bytecode takes no RAM.

    make -C ports/rp2 BOARD=RPI_PICO_W FROZEN_MANIFEST=/path/to/firmware/manifest.py

boot.py, main.py and board.json stay on the file system: see docs/flashing.md.
"""

# mypy: disable-error-code="name-defined"
# ruff: noqa: F821

import runpy
import tempfile
from pathlib import Path

try:
    include("$(BOARD_DIR)/manifest.py")
except Exception as error:
    if "No such file" not in str(error):
        raise
    include("$(PORT_DIR)/boards/manifest.py")  # for a board with no manifest of its own
require("umqtt.simple")

# The package is frozen from a copy, which has the old names too.
copy, texts = Path(tempfile.mkdtemp()), {}
for path in Path("sunhelm").rglob("*.py"):
    texts[path.relative_to("sunhelm").as_posix()] = path.read_text("utf-8")
for name, text in runpy.run_path("sunhelm/old_names.py")["added_to"](texts).items():
    (copy / "sunhelm" / name).parent.mkdir(parents=True, exist_ok=True)
    (copy / "sunhelm" / name).write_text(text, "utf-8")
package(
    "sunhelm", base_path=str(copy)
)  # not optimised, which would drop the line numbers of a crash
