"""Modbus RTU: the SunSpec server, and the reader of RS485 sensors."""
