"""The chunks of an XDF file, as written. A cut or damaged file gives every whole chunk.

Numeric samples stay on disk until they are asked for: a stream keeps only their timestamps and their places.
"""

import struct
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

import numpy as np

from analysis.errors import InputError
from analysis.io.xdf_header import SAMPLE_TYPES, StreamHeader, parse_header

_FILE_HEADER, _STREAM_HEADER, _SAMPLES, _CLOCK_OFFSET, _BOUNDARY, _STREAM_FOOTER = range(1, 7)
_BOUNDARY_MARK = bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4")
_BLOCK_BYTES = 1 << 23
_DAMAGE = (ValueError, IndexError, KeyError, struct.error)


@dataclass
class XdfStream:
    path: Path
    id: int
    header: StreamHeader
    closed: bool = False  # it has a footer
    texts: list[list[str]] = field(default_factory=list)  # the samples of a string stream
    clock_offsets: list[tuple[float, float, int]] = field(default_factory=list)  # when, offset, samples before it
    count: int = 0
    _stamps: list[np.ndarray] = field(default_factory=list)
    _places: list[np.ndarray] = field(default_factory=list)

    @cached_property
    def stamps(self) -> np.ndarray:
        """As the source gave them."""
        stamps, self._stamps = np.concatenate([np.empty(0), *self._stamps]), []
        return stamps

    @cached_property
    def places(self) -> np.ndarray:
        """Where in the file each numeric sample starts."""
        places, self._places = np.concatenate([np.empty(0, np.int64), *self._places]), []
        return places

    def values(self) -> np.ndarray:
        """All the samples of a numeric stream: samples × channels."""
        return read_rows(self.path, self.header, self.places)

    def add_samples(self, content: bytes, at: int) -> None:
        """Take in a chunk whose content begins at byte `at` of the file; a malformed one changes nothing."""
        count, start = _varint(content, 4)
        if count > len(content):
            raise ValueError("more samples than bytes")
        if count == 0:
            return
        if self.header.is_text:
            stamps, texts = _text_samples(content, start, count, len(self.header.labels))
            self.texts += texts
        else:
            stamps, places = _numeric_samples(content, start, count, _row_bytes(self.header))
            self._places.append(places + at)
        self._stamps.append(self._with_omitted(stamps))
        self.count += count

    def _with_omitted(self, stamps: np.ndarray) -> np.ndarray:
        """A sample with no stamp (NaN here) follows the one before by a period."""
        omitted = np.isnan(stamps)
        if not omitted.any():
            return stamps
        index = np.arange(1, len(stamps) + 1)
        anchor = np.maximum.accumulate(np.where(omitted, 0, index))
        known = np.concatenate([self._stamps[-1][-1:] if self._stamps else [0.0], stamps])
        return known[anchor] + (index - anchor) * (1 / self.header.rate if self.header.rate else 0.0)


@dataclass
class XdfFile:
    streams: list[XdfStream]
    lost_bytes: int  # after the last whole chunk
    damaged_bytes: int  # passed over within the file
    started: str  # the header's date and time, if it has one


def read_xdf(path: Path) -> XdfFile:
    size = path.stat().st_size
    streams: dict[int, XdfStream] = {}
    result = XdfFile([], 0, 0, "")
    with path.open("rb") as file:
        if not b"XDF:".startswith(file.read(4)):
            raise InputError(f"{path} is not an XDF file: it does not begin with 'XDF:'. Choose another file.")
        result.lost_bytes = size if size < 4 else 0
        while (start := file.tell()) < size:
            try:
                tag, content = _next_chunk(file, size)
                _take_chunk(tag, content, file.tell() - len(content), path, streams, result)
            except _DAMAGE:
                if not _skip_to_boundary(file, start + 1):
                    result.lost_bytes = size - start
                    break
                result.damaged_bytes += file.tell() - start
    result.streams = list(streams.values())
    return result


def read_rows(path: Path, header: StreamHeader, places: np.ndarray) -> np.ndarray:
    """The numeric samples that start at these rising places: samples × channels."""
    width = _row_bytes(header)
    rows = np.empty((len(places), width), np.uint8)
    done = 0
    with path.open("rb") as file:
        while done < len(places):
            stop = int(np.searchsorted(places, places[done] + _BLOCK_BYTES))
            within = places[done:stop] - places[done]
            file.seek(int(places[done]))
            block = np.frombuffer(file.read(int(within[-1]) + width), np.uint8)
            rows[done:stop] = np.lib.stride_tricks.sliding_window_view(block, width)[within]
            done = stop
    return rows.view(SAMPLE_TYPES[header.sample_format])


def _next_chunk(file: BinaryIO, size: int) -> tuple[int, bytes]:
    width = file.read(1)[0]
    length = int.from_bytes(file.read(width), "little")
    if width not in (1, 4, 8) or not 2 <= length <= size - file.tell():
        raise ValueError("not a whole chunk")
    return int.from_bytes(file.read(2), "little"), file.read(length - 2)


def _take_chunk(tag: int, content: bytes, at: int, path: Path, streams: dict[int, XdfStream], result: XdfFile) -> None:
    stream_id = int.from_bytes(content[:4], "little")
    if tag == _SAMPLES:
        streams[stream_id].add_samples(content, at)
    elif tag == _CLOCK_OFFSET:
        when, offset = struct.unpack("<dd", content[4:])
        streams[stream_id].clock_offsets.append((when, offset, streams[stream_id].count))
    elif tag == _STREAM_HEADER:
        streams.setdefault(stream_id, XdfStream(path, stream_id, parse_header(content[4:].decode(errors="replace"))))
    elif tag == _STREAM_FOOTER:
        streams[stream_id].closed = True
    elif tag == _FILE_HEADER:
        result.started = content.decode(errors="replace").partition("<datetime>")[2].partition("<")[0]


def _skip_to_boundary(file: BinaryIO, start: int) -> bool:
    """Go to just after the next boundary chunk, which writers put in for this purpose."""
    while True:
        file.seek(start)
        block = file.read(_BLOCK_BYTES)
        if (found := block.find(_BOUNDARY_MARK)) >= 0:
            file.seek(start + found + len(_BOUNDARY_MARK))
            return True
        if len(block) < _BLOCK_BYTES:
            return False
        start += _BLOCK_BYTES - len(_BOUNDARY_MARK)


def _row_bytes(header: StreamHeader) -> int:
    return len(header.labels) * np.dtype(SAMPLE_TYPES[header.sample_format]).itemsize


def _varint(content: bytes, at: int) -> tuple[int, int]:
    width = content[at]
    if width not in (1, 4, 8):
        raise ValueError("not a length")
    return int.from_bytes(content[at + 1 : at + 1 + width], "little"), at + 1 + width


def _stamp(content: bytes, at: int) -> tuple[float, int]:
    return (struct.unpack_from("<d", content, at + 1)[0], at + 9) if content[at] else (np.nan, at + 1)


def _numeric_samples(content: bytes, at: int, count: int, width: int) -> tuple[np.ndarray, np.ndarray]:
    if len(content) - at == count * (9 + width):  # every sample is stamped
        stamps = np.ndarray(count, "<f8", content, at + 1, (9 + width,)).copy()
        return stamps, np.arange(at + 9, len(content), 9 + width, dtype=np.int64)
    stamps, places = np.full(count, np.nan), np.empty(count, np.int64)
    if len(content) - at == count * (1 + width) + 8 and content[at]:  # only the first is
        stamps[0], at = _stamp(content, at)
        return stamps, np.arange(at, len(content), 1 + width, dtype=np.int64)
    for index in range(count):
        stamps[index], at = _stamp(content, at)
        places[index] = at
        at += width
    if at != len(content):
        raise ValueError("the samples do not fill the chunk")
    return stamps, places


def _text_samples(content: bytes, at: int, count: int, channels: int) -> tuple[np.ndarray, list[list[str]]]:
    stamps, texts = np.empty(count), []
    for index in range(count):
        stamps[index], at = _stamp(content, at)
        sample = []
        for _ in range(channels):
            length, at = _varint(content, at)
            sample.append(content[at : at + length].decode(errors="replace"))
            at += length
        texts.append(sample)
    if at != len(content):
        raise ValueError("the samples do not fill the chunk")
    return stamps, texts
