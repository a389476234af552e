"""What is kept in flash: the saved state, the event log and the firmware's own bundles."""
