"""A user's code, in a form that workers can run and that tells one version from another."""

import codecs
import hashlib
import site
import sys
import sysconfig
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib.abc import MetaPathFinder, SourceLoader
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path
from types import ModuleType
from typing import Any

from auction.errors import InputError, check_name
from auction.reading.files import read_limited

MAX_BYTES = 1_000_000
_OURS = "auction", "lowerbound", "shillproof", "upperbound", "verify"
_IMPORTING = threading.RLock()  # Dask's threads share `sys.modules`

_Sources = Mapping[str, tuple[str, bytes]]  # a module's path and text, by its name


class _Importer(MetaPathFinder, SourceLoader):  # type: ignore[misc]
    """Serves modules from memory. Given a `folder`, it first reads them from there."""

    def __init__(self, sources: _Sources, folder: Path | None = None) -> None:
        self.sources, self._folder = dict(sources), folder

    def find_spec(self, fullname: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if self._folder and fullname not in self.sources:
            self._read(fullname, self._folder)
        return spec_from_loader(fullname, self) if fullname in self.sources else None

    def _read(self, name: str, folder: Path) -> None:
        *parents, last = name.split(".")
        if name.partition(".")[0] in _OURS or (parents and parents[0] not in self.sources):
            return
        stem = folder.joinpath(*parents, last)
        for file in (stem / "__init__.py", stem.with_suffix(".py")):
            if file.is_file():
                self.sources[name] = str(file), read_limited(file, MAX_BYTES)
                return
        # A plain folder is a package too, unless something installed has its name.
        if stem.is_dir() and (parents or not _is_installed(name)):
            self.sources[name] = str(stem / "__init__.py"), b""

    def get_filename(self, fullname: str) -> str:
        return self.sources[fullname][0]

    def get_data(self, path: str) -> bytes:
        return next(text for own, text in self.sources.values() if own == path)

    def run(self, name: str) -> ModuleType:
        """The file's helpers are forgotten afterwards, so that no later version can meet them."""
        spec = self.find_spec(name)
        assert spec
        with _IMPORTING:
            hidden = {key: sys.modules.pop(key) for key in self._shadowed()}
            sys.modules[name] = module = module_from_spec(spec)
            sys.meta_path.insert(sys.meta_path.index(PathFinder), self)
            try:
                self.exec_module(module)
            finally:
                sys.meta_path.remove(self)
                for key in self.sources.keys() - {name}:
                    sys.modules.pop(key, None)
                sys.modules.update(hidden)
        return module

    def _shadowed(self) -> list[str]:
        """Modules of the same folder that this process has imported, perhaps before an edit."""
        if self._folder is None:
            return [name for name in self.sources if name in sys.modules]
        return [
            name
            for name, module in _users_modules().items()
            if Path(str(module.__file__)).is_relative_to(self._folder / name.partition(".")[0])
            or Path(str(module.__file__)) == self._folder / f"{name}.py"
        ]


def _is_installed(name: str) -> bool:
    spec = PathFinder.find_spec(name)
    return bool(spec and spec.origin)


def _users_modules() -> dict[str, ModuleType]:
    """Those that were loaded from Python source outside every installed library."""
    libraries = sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()
    return {
        name: module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType
        and (file := str(vars(module).get("__file__"))).endswith(".py")
        and not file.startswith(libraries)
        and name == module.__name__ != "__main__"
        and name.partition(".")[0] not in _OURS
    }


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class FromFile:
    """The text of a file, and of the modules that it imports from its folder, as first read."""

    module: str
    name: str
    sources: tuple[tuple[str, tuple[str, bytes]], ...]

    @classmethod
    def read(cls, path: Path, name: str) -> "FromFile":
        text = read_limited(path, MAX_BYTES)
        if text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raise InputError(f"{path} is in UTF-16, which Python cannot run. Save it as UTF-8")
        module = f"_learner_{_digest(text)}"
        importer = _Importer({module: (str(path.absolute()), text)}, path.resolve().parent)
        defined = vars(loaded := importer.run(module))
        if name not in defined:
            own = [key for key, one in defined.items() if getattr(one, "__module__", 0) == module]
            check_name(name, own, "learner", f"{path} defines {', '.join(own[:20]) or 'none'}.")
        source = cls(module, name, tuple(sorted(importer.sources.items())))
        _loaded[source] = loaded
        return source

    @property
    def function(self) -> Any:
        with _IMPORTING:
            if self not in _loaded:
                _loaded[self] = _Importer(dict(self.sources)).run(self.module)
        return getattr(_loaded[self], self.name)

    @cached_property
    def version(self) -> str:
        return _digest([(module, text) for module, (_, text) in self.sources])

    @property
    def files(self) -> list[Path]:
        return [Path(path) for _, (path, _) in self.sources]


_loaded: dict[FromFile, ModuleType] = {}


class FromObject:
    """A callable. Its code travels by value, since a worker may hold an older import of it."""

    files: tuple[Path, ...] = ()

    def __init__(self, function: Callable[..., object]) -> None:
        self.function = function

    def __reduce__(self) -> tuple[Callable[[bytes], "FromObject"], tuple[bytes]]:
        return _unpack, (self.packed,)

    @cached_property
    def packed(self) -> bytes:
        import cloudpickle

        try:
            with _by_value(cloudpickle):
                return bytes(cloudpickle.dumps(self.function))
        except Exception as error:
            raise InputError(
                f"this learner cannot be sent to workers or stored ({error}). "
                "Put it in a file, and name it as FILE.py:NAME"
            ) from None

    @cached_property
    def version(self) -> str:
        """The files count too, for what is pickled by name, such as a cached function."""
        files = sorted(Path(str(module.__file__)) for module in _users_modules().values())
        return _digest(self.packed, [file.read_bytes() for file in files if file.is_file()])


@contextmanager
def _by_value(cloudpickle: Any) -> Iterator[None]:
    with ExitStack() as undo:
        registered = cloudpickle.list_registry_pickle_by_value()
        for name, module in _users_modules().items():
            if name not in registered:
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        yield


def _unpack(packed: bytes) -> FromObject:
    import cloudpickle

    source = FromObject(cloudpickle.loads(packed))
    source.packed = packed
    return source
