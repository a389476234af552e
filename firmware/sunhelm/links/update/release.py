"""The line of text that says what a release is. It is what the owner's key signs.

    sunhelm-release FORMAT VERSION REPLACES BUILD SIZE SHA256 SIGNED_AT

REPLACES is the newest version that it may be installed over. SIGNED_AT, in Unix seconds, makes a
release that is signed again a new one.
"""

from binascii import hexlify, unhexlify
from hashlib import sha256

FORMAT = 1  # of this line, and of the bundle's seal that rollback.py knows
MOST_BYTES = 512 * 1024
BYTES = 256
KEY_START = "sunhelm-key 1 "  # and then the modulus in hex. The exponent is always 65537
_SHA256_INFO = "3031300d060960864801650304020105000420"


class Manifest:
    def __init__(self, line: str) -> None:
        """Raise ValueError, naming the cause."""
        words = line.split(" ")
        if words[:2] != ["sunhelm-release", str(FORMAT)]:
            raise ValueError("its format is not %d, so it needs a cable" % FORMAT)
        try:
            _, _, self.version, replaces, self.build, size, self.digest, _ = words
            self.replaces, self.size = numbers(replaces), int(size)
        except ValueError:
            raise ValueError("its description is damaged")
        self.line, self.name = line, name_of(line.encode())


def numbers(version: str) -> list[int]:
    return [int(part) for part in version.split(".")]


def name_of(line: bytes) -> str:
    return hexlify(sha256(line).digest()[:6]).decode()


def read_key(text: str) -> int:
    digits = text.strip()[len(KEY_START) :]
    if not text.startswith(KEY_START) or len(digits) != 2 * BYTES or digits < "8":
        raise ValueError("not a key")
    return int.from_bytes(unhexlify(digits), "big")


def is_signed(message: bytes, signature: bytes, modulus: int) -> bool:
    """RSA-2048 by PKCS #1 v1.5 with SHA-256 (RFC 8017, section 8.2.2). It takes a Pico 117 ms.

    The whole padded block is compared, and none of it is parsed, so no forgery can hide in it.
    """
    number = int.from_bytes(signature, "big")
    if len(signature) != BYTES or number >= modulus:
        return False
    ending = b"\0" + unhexlify(_SHA256_INFO) + sha256(message).digest()
    padded = b"\0\1" + b"\xff" * (BYTES - 2 - len(ending)) + ending
    return pow(number, 65537, modulus) == int.from_bytes(padded, "big")
