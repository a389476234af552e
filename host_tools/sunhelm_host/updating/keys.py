"""The owner's pair of keys: the private one signs releases, and the public one goes on boards."""

import getpass
import os
import sys
from pathlib import Path

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from sunhelm.links.update.release import BYTES, KEY_START, read_key
from sunhelm_host.errors import UserError
from sunhelm_host.sites.text_files import read_text

PASSPHRASE_VARIABLE = "SUNHELM_KEY_PASSPHRASE"
EXPONENT = 65537
_MOST_BYTES = 16 * 1024


def public_path(private: Path) -> Path:
    return private.with_name(private.name + ".pub")


def generate(path: Path) -> None:
    """Write both files. Neither may exist: boards that hold the old key would be cut off."""
    for taken in (path, public_path(path)):
        if os.path.lexists(taken):
            raise UserError(f"{taken} exists already, and a key is never replaced")
    key = rsa.generate_private_key(EXPONENT, 8 * BYTES)
    passphrase = os.environ.get(PASSPHRASE_VARIABLE, "").encode()
    lock = (
        serialization.BestAvailableEncryption(passphrase)
        if passphrase
        else serialization.NoEncryption()
    )
    pem = key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, lock)
    with open(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
        file.write(pem)
    public_path(path).write_text(public_line(key.public_key().public_numbers().n), "ascii")


def public_line(modulus: int) -> str:
    return f"{KEY_START}{modulus:x}\n"


def read_private(path: Path) -> rsa.RSAPrivateKey:
    text = read_text(path, _MOST_BYTES)
    if "PRIVATE KEY" not in text:
        hint = ": this is the public one" if KEY_START in text else ""
        raise UserError(f"{path} holds no private key{hint}")
    passphrase = _passphrase(path) if "ENCRYPTED" in text else None
    try:
        key = serialization.load_pem_private_key(text.encode(), passphrase)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        cause = "the passphrase is wrong, or the key" if passphrase else "the key"
        raise UserError(f"{path}: {cause} is damaged") from None
    if (
        isinstance(key, rsa.RSAPrivateKey)
        and key.key_size == 8 * BYTES
        and key.public_key().public_numbers().e == EXPONENT
    ):
        return key
    raise UserError(f"{path}: a board can check only RSA-2048; make a key with `sunhelm keygen`")


def _passphrase(path: Path) -> bytes:
    given = os.environ.get(PASSPHRASE_VARIABLE)
    if not given and sys.stdin and sys.stdin.isatty():
        given = getpass.getpass(f"Passphrase for {path}: ")
    if not given:
        raise UserError(f"{path} is encrypted: put its passphrase in {PASSPHRASE_VARIABLE}")
    return given.encode()


def read_public(path: Path) -> str:
    """Return the line that a board keeps, however an editor or a mail program has wrapped it."""
    text = read_text(path, _MOST_BYTES)
    if "PRIVATE KEY" in text:
        raise UserError(f"{path} is the private key, which must stay on the PC: name its .pub file")
    words = text.split()
    try:
        return public_line(read_key(" ".join([*words[:2], "".join(words[2:]).lower()])))
    except ValueError:
        raise UserError(f"{path} is not a public key from `sunhelm keygen`") from None
