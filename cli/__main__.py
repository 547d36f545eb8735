"""The entry point. It imports the rest late, so that Ctrl-C is quiet from the first moment."""

import io
import sys
import time


def main() -> None:
    started = time.monotonic()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        from .app import run

        run(started)
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
