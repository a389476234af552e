"""Starts the controller. Ctrl-C returns here with the motors off."""

import sys

import sunhelm.app

# rp2's own start-up leaves its PIO assembler in RAM. `import rp2` brings it back.
sys.modules.pop("rp2", None)
globals().pop("rp2", None)

sunhelm.app.run()
print("Motors off. sunhelm.start() resumes, and the board does so itself after a while.")
