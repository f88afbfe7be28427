"""The field that asks for a file. It lists the folder, and remembers the last one that was used."""

import os
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from textual.suggester import Suggester

from mpetui.errors import InputError
from mpetui.files import user_path
from mpetui.tui.dialogs.form import Field, Names

DOCUMENTS = (
    ".pdf",
    ".docx",
    ".xlsx",
    ".xls",
    ".xlsb",
    ".ods",
    ".csv",
    ".tsv",
    ".txt",
    ".md",
    ".html",
    ".json",
)
_MOST_ENTRIES = 2000


def _memory() -> Path:
    from platformdirs import user_state_path  # slow to load

    return user_state_path("mpetui") / "last-folder"


def _last_folder() -> str:
    """With its closing slash; empty if it is the current folder, or is gone."""
    with suppress(OSError, ValueError):
        folder = Path(_memory().read_text("utf-8"))
        return f"{folder}/" if folder.is_dir() and folder != Path.cwd() else ""
    return ""


class Folder(Names):
    """The entries of the folder being typed: likely files, newest first; folders; the rest."""

    def __init__(self, likely: Collection[str] = DOCUMENTS) -> None:
        super().__init__()
        self._likely = likely

    def fitting(self, typed: str) -> list[str]:
        folder, start = os.path.split(typed)
        found = []
        with suppress(OSError, InputError), os.scandir(user_path(folder or ".")) as entries:
            for entry in entries:
                is_hidden = entry.name.startswith(".") and not start
                if entry.name.startswith(start) and entry.name.isprintable() and not is_hidden:
                    with suppress(OSError):
                        found.append((self._rank(entry), entry.name + "/" * entry.is_dir()))
                if len(found) >= _MOST_ENTRIES:
                    break
        return [typed.removesuffix(start) + name for _, name in sorted(found)]

    def _rank(self, entry: os.DirEntry[str]) -> tuple[int, float]:
        if entry.is_dir():
            return 1, 0
        is_likely = Path(entry.name).suffix.lower() in self._likely
        return (0, -entry.stat().st_mtime) if is_likely else (2, 0)

    def shown(self, name: str) -> str:
        return Path(name).name + "/" * name.endswith("/")

    def taken(self, value: str) -> None:
        with suppress(OSError, InputError, ValueError):
            folder = user_path(value).absolute().parent
            if value and folder != Path(_last_folder() or ".").absolute():
                _memory().parent.mkdir(parents=True, exist_ok=True)
                _memory().write_text(str(folder), "utf-8")


class PathCompletion(Suggester):
    def __init__(self) -> None:
        super().__init__(use_cache=False, case_sensitive=True)

    async def get_suggestion(self, value: str) -> str | None:
        return next(iter(Folder().fitting(value)), None) if os.path.split(value)[1] else None


def path_field(
    hint: str,
    value: str = "",
    name: str = "file",
    label: str = "File",
    likely: Collection[str] = DOCUMENTS,
    optional: bool = False,
) -> Field:
    """It starts in the last folder, unless it is `optional`, and so must start blank."""
    hint = f"{hint} Page Down chooses.".strip()
    start = "" if optional else _last_folder() + value
    return Field(name, label, start, hint, suggester=PathCompletion(), lister=Folder(likely))


def named_file(text: str) -> str:
    """A form's path. In the app, standard input is the keyboard, so `-` is no file."""
    if text in ("", "-") or text.endswith("/"):
        raise InputError("No file is named", "Type its path, or press Page Down", column="file")
    return text
