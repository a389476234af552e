"""The MQTT link."""

from sunhelm.settings.setting import Setting

if False:  # types only
    from collections.abc import Iterator


# fmt: off
def declare() -> "Iterator[Setting]":
    yield Setting("mqtt.port", "whole", None, (1, 65535), "", "Unset: 1883; with TLS, 8883.", True)
    yield Setting("mqtt.id", "text", "", 32, "",
                  "This tracker's name in topics. Unset: the chip's serial number.", True)
    yield Setting("mqtt.field", "text", "main", 32, "",
                  "The field whose commands, wind and heartbeat it takes.", True)
    yield Setting("mqtt.user", "text", "", 64, "", "The broker's account.", True)
    yield Setting("mqtt.password", "text", "", 128, "", "That account's password.", True)
    yield Setting("mqtt.tls", "flag", False, None, "",
                  "Encrypt, and check the broker's certificate.", True)
    yield Setting("mqtt.ca_file", "text", "", 200, "",
                  "A file on the PC with the certificate of the broker's authority. It goes on the"
                  " board as /mqtt_ca.pem.")
    yield Setting("mqtt.via", "choice", None, ("wifi", "modem"), "",
                  "Unset: Wi-Fi if the board has it, or else the modem.", True)
    yield Setting("mqtt.permission", "choice", "stow", ("read", "stow", "move", "settings"), "",
                  "What commands over MQTT may do.")
    yield Setting("mqtt.status_seconds", "whole", 60, (2, 86400), "s",
                  "Publish the status this often, and whenever the mode or an alarm changes.")
    yield Setting("mqtt.keepalive_seconds", "whole", 60, (10, 1200), "s",
                  "The longest quiet. The broker says offline after 1.5 times it.", True)
    yield Setting("mqtt.echo", "flag", True, None, "",
                  "Listen to its own alarms, to notice a broker that drops them.", True)
    yield Setting("mqtt.update_key", "text", "", 200, "",
                  "A file on the PC with the public key from `sunhelm keygen`. Only a board that"
                  " was given it by cable takes updates.")
    yield Setting("mqtt.discovery", "flag", True, None, "",
                  "Announce the tracker to Home Assistant.", True)
