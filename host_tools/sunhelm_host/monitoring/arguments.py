"""The arguments that name a broker and a field."""

import argparse
import os
from pathlib import Path

from sunhelm_host.errors import UserError
from sunhelm_host.monitoring.field import SIMULATED_PORT, Broker
from sunhelm_host.monitoring.rows import read_rows
from sunhelm_host.sites.mqtt_site import ca_files, read_authorities
from sunhelm_host.sites.site import Site, load_site, make_site

PASSWORD_VARIABLE = "SUNHELM_MQTT_PASSWORD"
_FLAGS = ("host", "port", "user", "field")


def add_broker_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", nargs="?", help="a site file, or a folder of them, for the broker")
    add_broker_options(parser)


def add_broker_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--host", help="the broker")
    add("--port", help="default 1883, or 8883 with TLS")
    add("--user", help=f"its password comes from {PASSWORD_VARIABLE}, or from the site file")
    add("--tls", action="store_true", help="encrypt, and check the broker's certificate")
    add("--ca-file", type=Path, metavar="FILE", help="use TLS, and trust only this authority")
    add("--field", metavar="NAME", help="default main")
    add("--simulated", action="store_true", help="use the broker of `sunhelm simulate --field`")


def broker_and_field(arguments: argparse.Namespace) -> tuple[Broker, str]:
    if arguments.site and Path(arguments.site).is_dir():
        return broker_of(list(read_rows(Path(arguments.site)).values()), arguments)
    return broker_of([load_site(arguments.site)] if arguments.site else [], arguments)


def broker_of(sites: list[Site], arguments: argparse.Namespace) -> tuple[Broker, str]:
    """Return the broker and the field that the sites share, unless the arguments name others."""
    site = sites[0] if sites else None
    values = {k: v for k, v in site.values.items() if k.startswith("mqtt.")} if site else {}
    given = {name: getattr(arguments, name) for name in _FLAGS}
    if simulated := getattr(arguments, "simulated", False):
        if given["host"] or arguments.tls or arguments.ca_file:
            raise UserError("--simulated names the broker: leave out --host, --tls and --ca-file")
        given |= {"host": "127.0.0.1", "port": given["port"] or SIMULATED_PORT, "user": ""}
    for name, value in given.items():
        if value is not None:
            values["mqtt." + name] = value
        elif len({getattr(each.settings.mqtt, name) for each in sites}) > 1:
            raise UserError(f"the files differ in mqtt.{name}: choose one with --{name}")
    mqtt = make_site("", values).settings.mqtt
    if simulated:
        return Broker(mqtt.host, mqtt.port, simulated=True), mqtt.field
    if not mqtt.host:
        raise UserError("give the broker with --host, or a site file that sets mqtt.host")
    authorities = None
    if arguments.ca_file:
        authorities = read_authorities(arguments.ca_file)
    elif site and mqtt.ca_file:
        authorities = "".join(ca_files(site).values()) or None
    tls = bool(mqtt.tls or arguments.tls or authorities)
    password = os.environ.get(PASSWORD_VARIABLE, mqtt.password)
    port = mqtt.port or (8883 if tls else 1883)
    return Broker(mqtt.host, port, mqtt.user, password, tls, authorities), mqtt.field
