"""A worker process. It reads orders from its standard input, and ends when that closes.

The system closes that pipe however the parent ends, so that even a killed server leaves no worker behind.
"""

import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from queue import SimpleQueue
from typing import BinaryIO, Literal

from elv_core.errors import ElvError

Answer = tuple[Literal["report", "result", "error", "crash"], object]


class Parent:
    """The channel of whichever job is running."""

    def __init__(self, answers: BinaryIO) -> None:
        self._answers = answers
        self._sending = threading.Lock()
        self._stop = threading.Event()
        self.orders: SimpleQueue[bytes] = SimpleQueue()

    def report(self, news: object, /) -> None:
        self.send(("report", news))

    def stop_requested(self) -> bool:
        return self._stop.is_set()

    def send(self, answer: Answer) -> None:
        whole = pickle.dumps(answer)
        with self._sending:
            self._answers.write(whole)
            self._answers.flush()

    def listen(self, orders: BinaryIO) -> None:
        """Each order is a pickled function with its arguments, or None for Stop."""
        try:
            while True:
                if (order := pickle.load(orders)) is None:
                    self._stop.set()
                else:
                    self._stop.clear()
                    self.orders.put(order)
        finally:
            os._exit(0)


def _carry_out(order: bytes, parent: Parent) -> None:
    function: Callable[..., object]
    try:
        function, args = pickle.loads(order)
        parent.send(("result", function(parent, *args)))
    except ElvError as error:
        parent.send(("error", error))
    except Exception:
        parent.send(("crash", traceback.format_exc()))


def _take_over(stream: int, mode: Literal["rb", "wb"], stand_in: int) -> BinaryIO:
    """Keep a standard stream for messages alone: a solver that prints must not garble them."""
    private = os.fdopen(os.dup(stream), mode)
    os.dup2(stand_in, stream)
    return private


def main(niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    if sys.platform != "win32":
        os.nice(niceness)
    orders = _take_over(0, "rb", os.open(os.devnull, os.O_RDONLY))
    parent = Parent(_take_over(1, "wb", 2))
    threading.Thread(target=parent.listen, args=(orders,), daemon=True).start()
    while True:
        _carry_out(parent.orders.get(), parent)


if __name__ == "__main__":
    main(int(sys.argv[1]))
