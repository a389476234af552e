"""Wi-Fi, the modem and what runs over both: DNS, NTP and TLS."""
