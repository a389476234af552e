"""The parts that watch for a reason to stow or to stop."""
