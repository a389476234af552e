"""A release's file: the signer's public key, and then each build of the firmware.

key        the line of the .pub file, so that damage is found before anything is sent
manifest   a line that links/update/release.py describes       )
signature  of that line, without its end: 256 bytes             ) for each build
bundle     as many bytes as the manifest says                   )
"""

import hashlib
import io
import time
from dataclasses import dataclass
from pathlib import Path

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa

from sunhelm.links.update.release import BYTES, FORMAT, KEY_START, MOST_BYTES, Manifest, read_key
from sunhelm_host.errors import UserError
from sunhelm_host.updating.keys import EXPONENT, public_line

PLAIN, COMPACTED = BUILDS = ("plain", "compacted")
_LONGEST_LINE = 1024


@dataclass(frozen=True)
class Build:
    manifest: Manifest
    offer: bytes  # the manifest's line, and its signature
    bundle: bytes


def sign(key: rsa.RSAPrivateKey, line: str) -> bytes:
    """Return the offer that a board is sent."""
    return line.encode() + b"\n" + key.sign(line.encode(), padding.PKCS1v15(), hashes.SHA256())


def encode(key: rsa.RSAPrivateKey, bundles: dict[str, bytes], version: str, replaces: str) -> bytes:
    parts = [public_line(key.public_key().public_numbers().n).encode()]
    for build, bundle in bundles.items():
        if len(bundle) > MOST_BYTES:
            raise UserError(f"the firmware is over the {MOST_BYTES // 1024} kB that a board takes")
        facts = (FORMAT, version, replaces, build, len(bundle), hashlib.sha256(bundle).hexdigest())
        line = " ".join(map(str, ("sunhelm-release", *facts, int(time.time()))))
        parts += [sign(key, line), bundle]
    return b"".join(parts)


def read(path: Path) -> dict[str, Build]:
    with path.open("rb") as file:
        data = file.read(len(BUILDS) * (MOST_BYTES + 2 * _LONGEST_LINE) + 1)
    if not data.startswith(KEY_START[:12].encode()):
        raise UserError(f"{path} is not a release: make one with `sunhelm release`")
    try:
        return decode(data)
    except (ValueError, InvalidSignature):
        raise UserError(f"{path} is damaged or has been changed, so nothing was sent") from None


def decode(data: bytes) -> dict[str, Build]:
    stream, builds = io.BytesIO(data), {}
    first = stream.readline(_LONGEST_LINE).decode()
    modulus = read_key(first)
    key = rsa.RSAPublicNumbers(EXPONENT, modulus).public_key()
    while line := stream.readline(_LONGEST_LINE):
        signature = stream.read(BYTES)
        key.verify(signature, line[:-1], padding.PKCS1v15(), hashes.SHA256())
        manifest = Manifest(line[:-1].decode())
        bundle = stream.read(manifest.size)
        if hashlib.sha256(bundle).hexdigest() != manifest.digest:
            raise ValueError("another hash")
        builds[manifest.build] = Build(manifest, line + signature, bundle)
    if first != public_line(modulus) or set(builds) != set(BUILDS):
        raise ValueError("cut short")
    return builds
