"""Starts the controller. Ctrl-C returns here with the motors off."""

import sys

# rp2's own start-up leaves its PIO assembler in RAM. `import rp2` brings it back.
sys.modules.pop("rp2", None)
globals().pop("rp2", None)
# The stack still points at what the compiler has freed, and would keep whatever lands there for
# good. So let something small land there.
max(map(float, range(600)))

import sunhelm.app  # noqa: E402

sunhelm.app.run()
print("Motors off. sunhelm.start() resumes, and the board does so itself after a while.")
