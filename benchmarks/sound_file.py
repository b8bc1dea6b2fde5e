"""A sound device for machines without one: ALSA writes into a pipe that is emptied at the pace of real playback."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

RATE = 44_100
_BYTES_PER_S = RATE * 2 * 4  # two channels of float32


@contextmanager
def sound_file(folder: Path) -> Iterator[bytearray]:
    """Processes started meanwhile play on it by default. Yields what they have played so far. Linux only."""
    import fcntl

    pipe, configuration, heard = folder / "sound", folder / "alsa.conf", bytearray()
    os.mkfifo(pipe)
    configuration.write_text(f'pcm.!default {{ type file; slave.pcm {{ type null }}; file "{pipe}"; format raw }}\n')
    reader, stopping = os.open(pipe, os.O_RDWR | os.O_NONBLOCK), threading.Event()
    fcntl.fcntl(reader, fcntl.F_SETPIPE_SZ, 4096)

    def listen() -> None:
        due = time.monotonic()
        while not stopping.wait(max(0.0, due - time.monotonic())):
            try:
                heard.extend(piece := os.read(reader, 4096))
                due += len(piece) / _BYTES_PER_S
            except BlockingIOError:
                due = time.monotonic() + 0.002

    listener = threading.Thread(target=listen)
    listener.start()
    os.environ["ALSA_CONFIG_PATH"] = str(configuration)
    try:
        yield heard
    finally:
        del os.environ["ALSA_CONFIG_PATH"]
        stopping.set()
        listener.join()
        os.close(reader)
