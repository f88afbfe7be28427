"""Opening a source, and choosing the tables that hold its modes or readings."""

import re
from collections import Counter

from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.number_text import clean, fold
from mpetui.calculator.inputs.quantities import NUMBER, known_unit
from mpetui.errors import InputError, Problem
from mpetui.readers.formats.detect import Source, sheets
from mpetui.readers.formats.limits import Progress
from mpetui.readers.headings.meaning import mapped_meaning
from mpetui.readers.headings.roles import Role
from mpetui.readers.headings.units import tidy, tokens
from mpetui.readers.import_log import ColumnUse, ImportLog
from mpetui.readers.options import ReadOptions
from mpetui.readers.tables.decimals import settle_decimals
from mpetui.readers.tables.document import Document, parsed_document
from mpetui.readers.tables.heading_rows import key_naming
from mpetui.readers.tables.native_exhibit import native_tables
from mpetui.readers.tables.table import Table, place

_MAXIMUM = re.compile(r"(?:the )?(?:max(?:imum|\.)?|worst)(?: (?:case|value|power))?:?")
_RESTATED = re.compile(rf"({NUMBER}) ?\({NUMBER}\)")


def open_document(
    source: Source, options: ReadOptions, log: ImportLog, progress: Progress
) -> tuple[Document, dict[str, str]]:
    """The document in a source, and the answers that are remembered for its headings.

    A `--map` that is remembered for those headings is applied too.
    """
    for target in options.mapping.values():
        mapped_meaning("", target)
    found, guess = sheets(source, options, progress)
    if guess:
        log.warnings.append(
            f"The file is not UTF-8, and was read as {guess}. If names look wrong, use --encoding."
        )
    if not any(sheet.rows for sheet in found):
        remedy = "It needs a row of headings, then a row for each mode"
        raise InputError("The file is empty", remedy, file=source.name)
    document = parsed_document(source.name, found, options.mapping)
    _check_mapping(document, options, log)
    mapping: dict[str, str] = {}
    answers: dict[str, str] = {}
    for table in document.tables + (document.prose_tables if options.remembered else []):
        if memory := options.remembered.get(table.template):
            mapping |= memory.mapping
            answers |= memory.answers
    mapping = {key: target for key, target in mapping.items() if key not in options.mapping}
    if mapping:
        pairs = ", ".join(f'"{key}={target}"' for key, target in mapping.items())
        log.headlines.append(f"Remembered for these headings: --map {pairs}.")
        document = parsed_document(source.name, found, {**options.mapping, **mapping})
    return document, answers


def _check_mapping(document: Document, options: ReadOptions, log: ImportLog) -> None:
    """Log a problem for each key of `--map` that names no column."""
    columns = [column for table in document.tables for column in table.columns]
    for key in options.mapping:
        if not any(key_naming(column.heading, column.number, {key: ""}) for column in columns):
            names = ", ".join(dict.fromkeys(f'"{c.name}"' for c in columns[:30] if c.heading))
            remedy = f"The headings are {names}" if names else "Add a row of headings"
            log.problems.append(Problem(f'No column is headed "{key}"', remedy, document.file))


def chosen_tables(document: Document, options: ReadOptions, log: ImportLog) -> list[Table]:
    """The tables to read modes from, with their widths checked and their numbers made plain.

    Where no table holds a power, tables made of sentences serve. With neither, a problem is logged.
    """
    tables = _tables_of_modes(document, options)
    if not tables:
        log.problems.append(_no_power(document, log))
    elif options.table is not None:
        if not 1 <= options.table <= len(tables):
            message = f"There is no table {options.table} among those with a power column"
            raise InputError(message, f"Choose from 1 to {len(tables)}", file=document.file)
        tables = [tables[options.table - 1]]
    for table in document.tables:
        if not any(table is other for other in tables):
            for row in table.rows:
                log.on_line(place(table.file, row), row.line, "a table that holds no modes")
    for table in tables:
        if document.delimiter and not table.prose and not table.columns[0].source:
            _check_widths(table, document.delimiter, log)
        _drop_restated_numbers(table)
        _drop_row_of_maxima(table)
        settle_decimals(table, document.delimiter, log)
    return tables


def _tables_of_modes(document: Document, options: ReadOptions) -> list[Table]:
    """The tables that may hold modes, before `--table` chooses among them."""
    tables = list(document.power_tables)
    if tables and tables[0].is_export and tables[0].heading_row.part == "sheet Results":
        return tables[:1]  # mpetui's workbook, whose second sheet is the exhibit
    if native := native_tables(document):
        return native
    if "power" in options.fill and not tables:
        return document.tables
    return tables + [t for t in document.prose_tables if not tables or t.having(Role.DENSITY)]


def _no_power(document: Document, log: ImportLog) -> Problem:
    """The problem to report when no power is found. The largest table's columns are logged."""
    for gap in document.gaps:
        if gap.blocks:
            message = f"No power was found, and {gap.part} has {gap.text}, which cannot be read"
            return Problem(message, "Rotate or retype that page, and save it", document.file)
    tables = [table for table in document.tables if not table.heading_row.part.startswith("page")]
    if not tables:
        remedy = (
            "It needs headings such as Frequency, Power and Gain above a row for each mode, or"
            " lines such as Output power: 20 dBm. A table that is a picture cannot be read"
        )
        return Problem("No power was found in a table or in the text", remedy, document.file)
    table = max(tables, key=lambda each: len(each.rows))
    log.columns += [
        ColumnUse(c.name, c.name, c.role, "", clean(table.rows[0].cell(c.number)))
        for c in table.columns
    ]
    return table.problem("Found no power column", 'Add one, or name it with --map "Heading=power"')


def _drop_restated_numbers(table: Table) -> None:
    """Keep only the first value and unit, where a column gives each amount in two.

    An example is `2.00 (3.0)` under `Gain, numeric (dBi)`.
    """
    for column in table.having(Role.POWER, Role.GAIN):
        allowed = COLUMNS[column.role].units
        units = [
            unit for word in tokens(tidy(column.heading)) if (unit := known_unit(word, allowed))
        ]
        if len(set(units)) == 2 and all(map(_RESTATED.fullmatch, table.sample(column))):
            table.columns[column.number] = column.read_as(column.role, units=(units[0],))
            for row in table.rows:
                if found := _RESTATED.fullmatch(fold(row.cell(column.number))):
                    row.cells[column.number] = found[1]


def _drop_row_of_maxima(table: Table) -> None:
    """Remove a last row such as `Maximum`, if its powers and gains equal an earlier row's."""
    *rows, last = table.rows
    if rows and _MAXIMUM.fullmatch(fold(last.cell(0))):
        numbers = [column.number for column in table.having(Role.POWER, Role.GAIN)]
        cells = [(n, last.cell(n)) for n in numbers if last.cell(n)]
        if any(all(row.cell(n) == cell for n, cell in cells) for row in rows):
            table.rows = rows


def _check_widths(table: Table, delimiter: str, log: ImportLog) -> None:
    """Log the rows of delimited text that have too many cells or too few.

    A stray or missing delimiter moves every later cell under the wrong heading.
    """
    width = len(table.columns)
    usual = Counter(len(row.cells) for row in table.rows).most_common(1)[0][0]
    named = max((column.number + 1 for column in table.columns if column.heading), default=0)
    remedy = "Quote a cell that holds the separator, such as a decimal comma, or add a heading"
    for row in table.rows:
        found = len(row.cells)
        spills = found > named and any(row.cells[named:]) and (found > width or delimiter == ",")
        if spills or (found > max(width, usual) and delimiter == ","):
            message = f"The row has {found} cells under {named} headings"
            log.problems.append(table.problem(message, remedy, row))
        elif found < named <= usual:
            remark = "fewer cells than headings; the last ones were taken to be blank"
            log.on_line(place(table.file, row), row.line, remark, warn=True)
