"""Build a Coq development outside its folder, and audit what its theorems rest on."""

import os
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from auction import InputError, ResourceError

PROJECT_FILE = "_CoqProject"
_LIBRARY = "Shillproof"
_STATEMENTS = f"{_LIBRARY}.Statements"
_MORE_TERMS = ("Problems", "Regular", "Banded", "Laddered")
_INSTALL = "sudo apt install coq libcoq-coquelicot libcoq-interval make"
_TOOLS = ("coqc", "coq_makefile", "coqchk", "make")
TESTED_VERSION = "8.16"
_MAX_SECONDS = 900
_SHOWN_LINES = 25
_KILLED = -9  # by SIGKILL, which has no name on Windows

_CLASSICAL_REALS = frozenset(
    {
        "ClassicalDedekindReals.sig_forall_dec",
        "ClassicalDedekindReals.sig_not_dec",
        "FunctionalExtensionality.functional_extensionality_dep",
        "Classical_Prop.classic",
    }
)
_MACHINE_MODULES = frozenset({"PrimInt63", "Uint63", "Uint63Axioms", "PrimFloat", "FloatAxioms"})
_MACHINE_NUMBERS = "Coq's machine integers and floats"
# Interval computes with machine numbers, so it may serve only the theorem that states digits.
_USE_INTERVAL = frozenset({"constants_in_digits"})


class ProofError(Exception):
    """The kernel did not accept the proofs. The message says where."""


@dataclass(frozen=True)
class Theorem:
    """A statement as Coq prints it, and the axioms that its proof uses."""

    statement: str
    axioms: tuple[str, ...]


def sources(folder: Path) -> list[str]:
    """The project file and every Coq file, listed in it or not."""
    found = (*folder.glob(PROJECT_FILE), *folder.rglob("*.v"))
    return sorted(path.relative_to(folder).as_posix() for path in found)


def coq_version() -> str:
    if missing := [tool for tool in _TOOLS if shutil.which(tool) is None]:
        raise InputError(f"the kernel needs {', '.join(missing)}. On Debian or Ubuntu: {_INSTALL}")
    return _run("Coq does not start", ["coqc", "-print-version"], None).split()[0]


def check_proofs(
    folder: Path, names: Collection[str], progress: Callable[[str, int, int], None] | None = None
) -> dict[str, Theorem]:
    """The named theorems of Statements.v. `Admitted` builds, so a build alone shows nothing."""
    report = progress or (lambda *_: None)
    report("kernel", 0, 3)
    with tempfile.TemporaryDirectory(prefix="shillproof-") as temporary:
        build = Path(temporary)
        _build(folder, build)
        report("kernel", 1, 3)
        with _started(_recheck_command(_coq_files(build)), build) as recheck:
            theorems = _audit(build, names)
            report("kernel", 2, 3)
            summary = _output("coqchk rejects the proofs", recheck)
        if assumed := re.findall(rf"\b{_LIBRARY}\.\S+", summary):
            raise ProofError(f"admitted, assumed or unchecked: {', '.join(assumed)}")
        report("kernel", 3, 3)
    return theorems


def _build(folder: Path, build: Path) -> None:
    for name in sources(folder):
        (build / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(folder / name, build / name)
    _run("the project file is unusable", ["coq_makefile", "-f", PROJECT_FILE, "-o", "Rules"], build)
    _run(
        "the proofs do not build", ["make", "-s", f"-j{os.cpu_count() or 1}", "-f", "Rules"], build
    )
    if unbuilt := [name for name in _coq_files(build) if not (build / f"{name}o").exists()]:
        raise ProofError(f"{PROJECT_FILE} does not list {', '.join(unbuilt)}")


def _coq_files(build: Path) -> list[str]:
    return [name for name in sources(build) if name.endswith(".v")]


def _audit(build: Path, names: Collection[str]) -> dict[str, Theorem]:
    # Libraries stay unopened, so that Coq prints each axiom with the name of its module.
    lines = [
        f"Require {_STATEMENTS}.",
        *(f'Redirect "{name}.axioms" Print Assumptions {_STATEMENTS}.{name}.' for name in names),
        "Require Import Coq.Reals.Reals.",
        *(f"Import {module}." for module in _imports(build)),
        "Open Scope R_scope. Set Printing Width 80. Set Printing Depth 1000.",
        *(f'Redirect "{name}.statement" Check @{_STATEMENTS}.{name}.' for name in names),
    ]
    script = build / "Audit.v"
    script.write_text("\n".join(lines) + "\n", encoding="utf-8")
    _run("a theorem is missing", ["coqc", "-Q", ".", _LIBRARY, script.name], build)
    script.unlink()

    def printed(name: str, part: str) -> str:
        return (build / f"{name}.{part}.out").read_text(encoding="utf-8")

    return {
        name: Theorem(
            _statement(printed(name, "statement")), _axioms(name, printed(name, "axioms"))
        )
        for name in names
    }


def _imports(build: Path) -> Iterator[str]:
    if (build / "Definitions.vo").exists():
        yield from ("Coquelicot.Coquelicot", f"{_LIBRARY}.Definitions")
    yield from (f"{_LIBRARY}.{name}" for name in _MORE_TERMS if (build / f"{name}.vo").exists())


def _statement(printed: str) -> str:
    """Coq prints the name, and then the statement after a colon in the sixth column."""
    return "\n".join(line[7:] for line in printed.strip().splitlines()[1:])


def _axioms(theorem: str, printed: str) -> tuple[str, ...]:
    """Every line that starts in the first column names an assumption, or a check switched off."""
    harmless = ("Axioms:", "Closed under the global context")
    lines = (line for line in printed.splitlines() if line[:1].strip() and line not in harmless)
    found = set()
    for name in (line.partition(" :")[0].strip() for line in lines):
        if name in _CLASSICAL_REALS:
            found.add(name)
        elif theorem in _USE_INTERVAL and name.partition(".")[0] in _MACHINE_MODULES:
            found.add(_MACHINE_NUMBERS)
        else:
            raise ProofError(f"{theorem} rests on an admitted proof or a new axiom: {name}")
    return tuple(sorted(found))


def _recheck_command(files: Sequence[str]) -> list[str]:
    """A second checker. It sees full names, so an axiom cannot pose as an allowed one."""
    modules = (f"{_LIBRARY}.{name[:-2].replace('/', '.')}" for name in files)
    only_ours = [word for module in modules for word in ("-norec", module)]
    return ["coqchk", "-silent", "-o", "-Q", ".", _LIBRARY, *only_ours]


def _run(failure: str, command: Sequence[str], folder: Path | None) -> str:
    with _started(command, folder) as process:
        return _output(failure, process)


@contextmanager
def _started(command: Sequence[str], folder: Path | None) -> Iterator[subprocess.Popen[str]]:
    # An outer make would pass on its flags, and with them its job server.
    environment = {name: value for name, value in os.environ.items() if "MAKE" not in name}
    with subprocess.Popen(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        process_group=0,  # so that all that make starts can be stopped
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None and hasattr(os, "killpg"):
                os.killpg(process.pid, signal.SIGKILL)
            process.kill()  # Windows has no process groups


def _output(failure: str, process: subprocess.Popen[str]) -> str:
    try:
        printed = process.communicate(timeout=_MAX_SECONDS)[0]
    except subprocess.TimeoutExpired:
        raise ProofError(f"{failure}: Coq ran past {_MAX_SECONDS} seconds") from None
    if process.returncode == 0:
        return printed
    if lost := re.search(r"Cannot find a physical path.*?\b(Coquelicot|Interval)\b", printed, re.S):
        raise InputError(f"the kernel needs {lost[1]}. On Debian or Ubuntu: {_INSTALL}")
    fault = re.search(r"No space left on device|Out of memory|\] Killed|\] Error 137", printed)
    if fault or process.returncode == _KILLED:
        raise ResourceError("Coq was stopped for lack of memory or disk space, or was killed")
    lines = [line for line in printed.splitlines() if line and not line.startswith(("COQ", "make"))]
    raise ProofError("\n".join([f"{failure}:", *lines[:_SHOWN_LINES]]))
