"""A program of its own: a .3dm on standard input, and the same as openNURBS rewrites it on standard output.

openNURBS can loop for ever on damaged bytes, where Python cannot interrupt it.
"""

# The stubs that rhino3dm ships lag behind its code.
# mypy: disable-error-code="attr-defined, arg-type"

import faulthandler
import sys

import rhino3dm

if __name__ == "__main__":
    # This watchdog needs neither the interpreter nor a living parent.
    faulthandler.dump_traceback_later(float(sys.argv[1]), exit=True)
    model = rhino3dm.File3dm.FromByteArray(sys.stdin.buffer.read())
    if model is None:
        sys.exit(1)
    sys.stdout.write("\n" + model.Encode())
