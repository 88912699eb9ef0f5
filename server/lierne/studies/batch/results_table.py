"""The batch's CSV: both its result and the record from which a rerun carries on."""

import csv
import io
import math
from pathlib import Path

from lierne.errors import LierneError
from lierne.formats.writing import replace_file
from lierne.formats.writing.tables import as_text, csv_text
from lierne.studies.batch.cases import Case, Row

VERSION = "2"
_FIRST_COLUMNS = (
    *("name", "swept", "value", "status", "load_path_kNm", "gap", "volume_m3", "rise", "units"),
    *("largest_force_kN", "largest_thrust_kN", "mass_kg", "carbon_kgCO2e"),
    *("solid_volume_m3", "solid_mass_kg", "solid_carbon_kgCO2e"),
    *("nodes", "members", "seconds", "error", "message", "fingerprint", "version"),
)
COLUMNS = (
    *_FIRST_COLUMNS,
    *("shell_volume_m3", "shell_mass_kg", "shell_carbon_kgCO2e"),
    *("ties_volume_m3", "ties_mass_kg", "ties_carbon_kgCO2e", "largest_tie_force_kN"),
    *("governing_case", "thickness_needed", "thickness_factor"),
)
_VERSIONS: dict[tuple[str, ...], set[str]] = {_FIRST_COLUMNS: {"1"}, COLUMNS: {"1", VERSION}}
# With the byte-order mark, Excel reads names outside ASCII correctly.
_ENCODING = "utf-8-sig"


class ResultsTable:
    """Rows in the order of the cases, after any that earlier runs left for other cases."""

    def __init__(self, path: Path, cases: list[Case]) -> None:
        self._path = path
        self._rows = {_identity(row): row for row in _read(path)}
        for case in cases:
            identity = _identity(_label(case))
            self._rows[identity] = self._rows.pop(identity, {})

    def row(self, case: Case) -> Row:
        return self._rows[_identity(_label(case))]

    def is_solved(self, case: Case) -> bool:
        row = self.row(case)
        figures = [number_in(row.get(column, "")) for column in ("load_path_kNm", "volume_m3", "rise")]
        return None not in figures and row["fingerprint"] == case.fingerprint

    def record(self, case: Case, figures: Row) -> None:
        label = _label(case)
        row = {**dict.fromkeys(COLUMNS, ""), **label, **figures}
        row.update({column: _cell(row[column]) for column in ("message", "governing_case")})
        row.update(fingerprint=case.fingerprint, version=VERSION)
        self._rows[_identity(label)] = row
        replace_file(self._path, csv_text(COLUMNS, filter(None, self._rows.values())).encode(_ENCODING))


def number_in(cell: str) -> float | None:
    try:
        number = float(cell)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _cell(text: str) -> str:
    """A file's name need not be valid Unicode."""
    return as_text(text.encode("utf-8", "backslashreplace").decode())


def _label(case: Case) -> Row:
    value = _cell(case.value) if number_in(case.value) is None else case.value
    return {"name": _cell(case.name), "swept": case.swept, "value": value}


def _identity(row: Row) -> tuple[str, ...]:
    return row["name"], row["swept"], row["value"]


def _read(path: Path) -> list[Row]:
    """The rows of an earlier run. Any other file is refused, since it would be lost."""
    try:
        text = path.read_bytes().decode(_ENCODING) if path.exists() else ""
        header, *lines = list(filter(any, csv.reader(io.StringIO(text, newline="")))) or [list(COLUMNS)]
        rows = [dict(zip(header, line, strict=True)) for line in lines]
        versions = _VERSIONS.get(tuple(header))
        if versions and all(row["version"] in versions for row in rows):
            return [dict.fromkeys(COLUMNS, "") | row for row in rows]
    except (ValueError, csv.Error):
        pass
    raise LierneError(
        "cannot_write",
        f"{path} is not a table as lierne batch left it, so it stays untouched. Choose another name.",
    )
