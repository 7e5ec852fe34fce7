"""Burrows-Wheeler compression: the .bwc format, with the habits of the standard bz2 and lzma.

    >>> import bwc
    >>> bwc.decompress(bwc.compress(b"mississippi"), limit=11)
    b'mississippi'

level       1 is the fastest, and 9 gives the smallest files
threads     0 is one for each core; the bytes are the same for any number
block_size  in bytes; smaller blocks seek faster and compress less
memory      a bound on working memory, in bytes; 2 GiB for reading unless it is given
long        finds repeats up to this many bytes apart; True is 256 MiB, and 10 to 31 a power of two
parity      adds this percentage of parity, with which `repair` mends lost sectors
searchable  adds an index, with which `search` skips the blocks that cannot match

`bwc.bz2` stands in for the standard module, `bwc.stages` has the classic methods one by one, and
`bwc.spark` reads and writes large files in parts.
"""

from bwc import _registration, bz2, stages
from bwc._bwc import BwcCompressor, BwcDecompressor, BwcFile, compress, decompress, open
from bwc._damaged import Loss, Recovery, Repair, recover, repair
from bwc._native import VERSION as _VERSION
from bwc._native import DataError, LimitError
from bwc._search import Line, search

__all__ = [
    "BwcCompressor",
    "BwcDecompressor",
    "BwcFile",
    "DataError",
    "LimitError",
    "Line",
    "Loss",
    "Recovery",
    "Repair",
    "bz2",
    "compress",
    "decompress",
    "open",
    "recover",
    "repair",
    "search",
    "stages",
]
__version__ = _VERSION

_registration.register()
