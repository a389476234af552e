"""The console, and the links that carry commands, status and alarms from afar."""
