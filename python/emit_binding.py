"""Write the C source of the extension module, deriving its declarations from gof.h.

Usage: python emit_binding.py GOF_H OUTPUT_C
"""

import re
import sys
from pathlib import Path

from cffi import FFI

CALLBACKS = """
extern "Python" int32_t on_progress(void *, int64_t, int64_t);
extern "Python" int32_t on_fit(void *, const int64_t *, int64_t, int64_t, double *);
extern "Python" int32_t on_tasks(void *, gof_tasks *);
"""


def declarations(header: str) -> str:
    """Reduce the header to what cffi parses: declarations and whole-number macros."""
    header = re.sub(r"/\*.*?\*/", "", header, flags=re.DOTALL)
    header = re.sub(r"#ifdef __cplusplus.*?#endif", "", header, flags=re.DOTALL)
    macros = re.findall(r"^#define (GOF_\w+) \(?(-?\d+)\)?$", header, flags=re.MULTILINE)
    header = re.sub(r"^#.*$", "", header, flags=re.MULTILINE).replace("GOF_API ", "")
    return header + "".join(f"#define {name} {value}\n" for name, value in macros)


def main(header: str, output: str) -> None:
    ffi = FFI()
    ffi.cdef(declarations(Path(header).read_text(encoding="utf-8")) + CALLBACKS)
    ffi.set_source("libgof._gof", "#include <gof.h>", compiler_verbose=False)
    ffi.emit_c_code(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
