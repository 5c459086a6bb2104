"""Bounded reads, and atomic writes: a reader sees the old content or the new, never a part."""

import contextlib
import os
import stat
import tempfile
import tomllib
import uuid
from pathlib import Path
from typing import Any

from auction.errors import InputError


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write `content` to `path`, creating its folder. Text is stored as UTF-8."""
    draft = path.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def read_limited(path: Path, max_bytes: int) -> bytes:
    """The content of a regular file, refused if it is longer than `max_bytes`."""
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"cannot read {path}: it is not a regular file")
        with path.open("rb") as stream:
            content = stream.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if len(content) > max_bytes:
        raise InputError(f"{path} is larger than the limit of {max_bytes:,} bytes")
    return content


def read_toml(path: Path, max_bytes: int, hint: str) -> dict[str, Any]:
    """The keys of a TOML file, with decimals left as text so that they can be read exactly."""
    content = read_limited(path, max_bytes)
    try:
        text = content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeDecodeError:
        text = content.decode("latin-1")  # only a comment can hold such bytes
    try:
        return tomllib.loads(text, parse_float=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}. {hint}") from None


def check_writable(folder: Path) -> None:
    """Refuse a folder that cannot take files, before any long work is done for it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write to the folder {folder}: {cause}") from error
