"""Prints a binary stream as CSV, from t2s(5) alone, to check that page and both encodings."""
import re
import struct
import sys
import zlib


def escape(text):
    return re.sub(r'''[\x00-\x1f\x7f%,;"]|^[-=+@' ]| $''', lambda found: f"%{ord(found[0]):02X}", text)


data = sys.stdin.buffer.read()
assert data[:8] == bytes.fromhex("89 54 32 53 0D 0A 1A 0A")
assert struct.pack("<I", zlib.crc32(data[:-4])) == data[-4:]
at = 8
while at < len(data) - 4:
    size, ints, reals, texts = struct.unpack_from("<4I", data, at)
    numbers = struct.unpack_from(f"<{reals}d{ints}i", data, at + 16)
    kind, *words = data[at + 16 + 8 * reals + 4 * ints:at + size].decode().split("\0")
    assert size % 8 == 0 and not any(words[texts:]) and len(words) - texts <= 8
    print(kind, ints, reals, texts, *numbers[reals:], *numbers[:reals], *map(escape, words[:texts]), sep=",")
    at += size
