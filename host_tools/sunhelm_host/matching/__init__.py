"""Holding a field against its site files over MQTT, and making it match them."""
