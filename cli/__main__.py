"""The entry point. It imports the rest late, so that Ctrl-C is quiet from the first moment."""

import gc
import io
import signal
import sys
import threading
import time


def _keep_ctrl_c(failure: "sys.UnraisableHookArgs") -> None:
    """Python drops what is raised in a destructor or a callback, where Numba's compiler spends much time."""
    if issubclass(failure.exc_type, KeyboardInterrupt):
        threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
    else:
        sys.__unraisablehook__(failure)


def main() -> None:
    started = time.monotonic()
    sys.unraisablehook = _keep_ctrl_c
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(100_000)  # Imports make many objects and little garbage.
    try:
        from .app import run

        run(started)
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()  # The process is about to end, so a last collection would only take time.


if __name__ == "__main__":
    main()
