"""A problem from a JSON, TOML or npz file."""

import zipfile
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from auction.errors import InputError, check_name
from auction.reading.files import opened, read_json, read_toml
from lowerbound.finite.arrays import MAX_NUMBERS
from lowerbound.finite.problem import KEYS, Problem

MAX_BYTES, MAX_TOML_BYTES = 100_000_000, 10_000_000
_MAX_UNPACKED = 16 * MAX_NUMBERS
_EXAMPLE = 'Write lines such as loss = [[0, "1/3"], ["1/3", 0]]'


def read_problem(path: str | PathLike[str]) -> Problem:
    """Read a table whose keys are the arguments of `Problem`. Nothing in the file is executed.

    Args:
        path: A file whose name ends in .json, .toml or .npz.

    Example:
        >>> read_problem("examples/two-coins.toml").members
        2
    """
    file = Path(path)
    if (read := READERS.get(file.suffix.lower())) is None:
        raise InputError(f"a problem's file must end in .json, .toml or .npz, and {file} does not")
    keys = read(file)
    try:
        return from_keys(keys)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def from_keys(keys: object) -> Problem:
    if not isinstance(keys, Mapping):
        raise InputError("a problem must be an object with `loss`, and `chance` or `mean`")
    for key in keys:
        check_name(str(key), KEYS, "key of a problem")
    if "loss" not in keys:
        raise InputError("the problem has no `loss`")
    return Problem(**keys)


def _from_json(path: Path) -> object:
    keys, repeated = read_json(path, MAX_BYTES, parse_float=str)
    if repeated:
        raise InputError(f"{path} gives the key {repeated[0][:40]!r} more than once")
    return keys


def _from_npz(path: Path) -> object:
    with opened(path, MAX_BYTES) as stream:
        try:
            with zipfile.ZipFile(stream) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNPACKED:
                    raise InputError(f"it unpacks to over {_MAX_UNPACKED:,} bytes")
                return {
                    name.removesuffix(".npy"): _array(archive, name) for name in archive.namelist()
                }
        except Exception as error:  # A damaged archive raises errors of a dozen unrelated kinds.
            raise InputError(f"{path} is not a usable npz file: {str(error)[:200]}") from None


def _array(archive: zipfile.ZipFile, name: str) -> Any:
    with archive.open(name) as stream:
        array = np.lib.format.read_array(stream, allow_pickle=False)
    return array if array.ndim else array.item()


READERS: dict[str, Callable[[Path], object]] = {
    ".json": _from_json,
    ".toml": lambda path: read_toml(path, MAX_TOML_BYTES, _EXAMPLE),
    ".npz": _from_npz,
}
