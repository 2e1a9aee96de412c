"""Runs one page's examples in order, in the current folder: python run_page.py PAGE

Python and pycon blocks share this interpreter, and R blocks share one R process. A C block is
a whole program, which is left as example.c. A block is passed over if the line before it is
<!-- not run: REASON -->.
"""

import doctest
import subprocess
import sys
from pathlib import Path

from doc_pages import blocks

NOT_CODE = {"text", "json", "csv", "toml", "meson", "math", "bibtex"}
R_DONE = "-- the block has run --"
R_LOOP = f"""
input <- file("stdin", "r")
while (length(path <- readLines(input, 1)) > 0) {{
  source(path, local = globalenv(), print.eval = TRUE, encoding = "UTF-8")
  cat("\\n{R_DONE}\\n")
  flush(stdout())
}}
"""


class Session:
    def __init__(self, page):
        self.page = page
        self.names = vars(sys.modules["__main__"])
        self.r = None

    def run_python(self, block):
        exec(compile("\n" * block.line + block.code, self.page, "exec"), self.names)

    def run_pycon(self, block):
        test = doctest.DocTestParser().get_doctest(block.code, {}, "pycon", self.page, block.line)
        test.globs = self.names
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
        failed, attempted = runner.run(test, clear_globs=False)
        if failed or not attempted:
            raise RuntimeError("the output differs" if failed else "the block has no prompt")

    def run_r(self, block):
        if self.r is None:
            Path(".loop.R").write_text(f"local({{{R_LOOP}}})")
            self.r = subprocess.Popen(
                ["Rscript", ".loop.R"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
            )
        Path(".block.R").write_text(block.code, encoding="utf-8")
        print(Path(".block.R").resolve(), file=self.r.stdin, flush=True)
        for line in self.r.stdout:
            if line.strip() == R_DONE:
                return
            print(line, end="")
        raise RuntimeError("R stopped")

    def run_c(self, block):
        Path("example.c").write_text(block.code, encoding="utf-8")
        shell(
            "cc -std=c99 -Wall -Wextra -Wpedantic -Werror example.c -o .example "
            "$(pkg-config --cflags --libs libgof) && ./.example"
        )

    def run_sh(self, block):
        shell(block.code)


def shell(script):
    sys.stdout.flush()
    subprocess.run(["bash", "-euo", "pipefail", "-c", script], check=True)


def run_page(page):
    # The examples get a __main__ of their own, as they would in a user's session.
    sys.modules["__main__"] = type(sys)("__main__")
    session = Session(page)
    for block in blocks(Path(page).read_text(encoding="utf-8")):
        if block.exempt or block.language in NOT_CODE:
            continue
        print(f"{page}:{block.line}: {block.language}", flush=True)
        if not hasattr(session, f"run_{block.language}"):
            sys.exit(f"cannot run {block.language!r}: mark it python, pycon, r, c, sh or text")
        getattr(session, f"run_{block.language}")(block)
    if session.r is not None:
        session.r.communicate()


if __name__ == "__main__":
    this_module = sys.modules["__main__"]  # kept alive while it is replaced
    run_page(sys.argv[1])
