"""The entry point. It imports the rest late, so that Ctrl-C is quiet from the first moment."""

import io
import sys


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        from .app import app

        app(prog_name="clevergreedy")
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
