"""Reads a ZIP archive from the front, as a reader in a pipe must: archive.py plain|zip64 CONTENT <ARCHIVE

Fails unless the archive has that layout (APPNOTE.TXT, sections 4.3 and 4.5.3) and holds just the file CONTENT.
"""
import io
import pathlib
import struct
import sys
import zipfile
import zlib


def main(layout, path):
    content, archive = pathlib.Path(path).read_bytes(), sys.stdin.buffer.read()
    mark, version, flags, _, _, *sizes, name_size, extra_size = struct.unpack_from("<4s3H4I2H", archive)
    start = 30 + name_size + extra_size
    field, field_size = struct.unpack_from("<2H", archive, 30 + name_size)
    assert mark == b"PK\3\4" and field_size + 4 == extra_size
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    assert inflater.decompress(archive[start:]) == content
    rest = inflater.unused_data
    true_sizes = [zlib.crc32(content), len(archive) - start - len(rest), len(content)]
    if layout == "zip64":
        assert (version, flags & 8, field, field_size, sizes) == (45, 8, 1, 16, [0, 2**32 - 1, 2**32 - 1])
        assert struct.unpack_from("<4sI2Q", rest) == (b"PK\7\10", *true_sizes)
        rest = rest[24:]
    else:
        assert (version, flags & 8, sizes) == (20, 0, true_sizes) and field != 1
    assert rest.startswith(b"PK\1\2") and (b"PK\6\6" in rest) == (layout == "zip64")
    directory = zipfile.ZipFile(io.BytesIO(archive))
    assert [directory.read(name) for name in directory.namelist()] == [content]


if __name__ == "__main__":
    main(*sys.argv[1:])
