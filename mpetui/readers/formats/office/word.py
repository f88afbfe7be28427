"""Rows from the tables of a Word file, and from the paragraphs between them."""

from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from mpetui.errors import InputError
from mpetui.readers.formats.as_seen import TICKED, UNTICKED, Look, Run, as_seen, as_shown
from mpetui.readers.formats.limits import MAX_COLUMNS, Progress, bounded, check_size, text_rows
from mpetui.readers.formats.office.package import Package, is_on
from mpetui.readers.formats.sheet import Cell, Row, Sheet

_SIGNS = {"noBreakHyphen": "-", "tab": " ", "ptab": " ", "br": "\n", "cr": "\n"}
_SWITCHES = ("strike", "dstrike", "vanish")
_REMOVED = ("del", "moveFrom")
_AN_OBJECT = "The cell holds an embedded object, which cannot be read. Type its value as text"

Font = dict[str, Element]


def word_sheet(package: Package, path: str, progress: Progress) -> Sheet:
    document, name = _Document(package, path), package.name
    rows = bounded(document.rows(), name, progress)
    return Sheet(name, rows, asides=bounded(document.comments(), name, progress))


class _Document:
    """A Word file as it is being read, with its styles, footnote marks and open fields."""

    def __init__(self, package: Package, path: str) -> None:
        self.package, self.path = package, path
        styles = next(map(package.xml, package.linked(path, "styles")), Element(""))
        self.styles = {style.get("styleId", ""): style for style in styles.iterfind("style")}
        self.fonts: dict[str, Font] = {}
        self.counts = Counter[str]()
        self.marks: dict[tuple[str, str], str] = {}  # by the kind of note and its id
        self.note_mark = ""  # of the note that is being read
        self.fields: list[bool] = []  # for each open field, whether its result has begun
        self.inner: list[Element] = []  # text boxes and nested tables, which follow their holder

    def rows(self) -> Iterator[Row]:
        """The rows of the body, then of the notes that it cites, then of headers and footers."""
        root = self.package.xml(self.path)
        if root.find(".//altChunk") is not None:
            message = "Part of the document is an attached file, which cannot be read"
            raise InputError(message, "Open it in Word and save it again", file=self.package.name)
        for body in root.iterfind("body"):
            yield from self._blocks(body, "text")
        for kind in ("footnote", "endnote"):
            for notes in map(self.package.xml, self.package.linked(self.path, f"{kind}s")):
                for note in notes:
                    if (mark := self.marks.get((kind, note.get("id", "")))) is not None:
                        self.note_mark = mark
                        yield from self._blocks(note, f"{kind}s")
        seen = set()
        for kind in ("header", "footer"):
            for margin in map(self.package.xml, self.package.linked(self.path, kind)):
                for row in self._blocks(margin, kind):
                    if row.cells[0] not in seen:  # each section repeats them
                        seen.add(row.cells[0])
                        yield row

    def comments(self) -> Iterator[Row]:
        for comments in map(self.package.xml, self.package.linked(self.path, "comments")):
            yield from self._blocks(comments, "comments")

    def _blocks(self, parent: Element, part: str) -> Iterator[Row]:
        for block in _children(parent, "p", "tbl"):
            if block.tag == "p":
                self.counts[part] += 1
                yield from text_rows(self.counts[part], self._text(block), part)
            elif part == "text":
                self.counts["table"] += 1
                yield from self._table(block, self.counts["table"])
            else:  # in a margin or a note, a table only lays text out
                for row in self._table(block, 0):
                    self.counts[part] += 1
                    yield from text_rows(self.counts[part], " ".join(row.filled), part)
            inner, self.inner = self.inner, []
            for holder in inner:
                yield from self._blocks(holder, part)

    def _table(self, table: Element, number: int) -> Iterator[Row]:
        above = Row(0, [])
        for line, row in enumerate(_children(table, "tr"), 1):
            if row.find("trPr/del") is not None:
                continue
            cells: list[str] = [""] * min(int(_value(row, "trPr/gridBefore") or 0), MAX_COLUMNS)
            for cell in _children(row, "tc"):
                if cell.find("tcPr/cellDel") is not None:
                    continue
                check_size(self.package.name, line, columns=len(cells))
                if _continues(cell, "vMerge"):
                    text: str = Cell(above.cell(len(cells)), merged="above")
                elif cells and _continues(cell, "hMerge"):
                    text = Cell(cells[-1], merged="left")
                else:
                    text = self._cell(cell)
                span = min(int(_value(cell, "tcPr/gridSpan") or 1), MAX_COLUMNS)
                cells += [text, *[Cell(text, merged="left")] * (span - 1)]
            above = Row(line, cells, number, f"table {number}")
            yield above

    def _cell(self, cell: Element) -> str:
        lines = []
        for block in _children(cell, "p", "tbl"):
            if block.tag == "p":
                lines.append(self._text(block))
            else:
                self.inner.append(holder := Element(""))
                holder.append(block)
        text = "\n".join(filter(None, lines))
        if cell.find("p/r/object") is not None:
            return Cell(text or "#OBJECT!", fault=_AN_OBJECT)
        return text

    def _text(self, paragraph: Element) -> str:
        self.fields = []
        return as_seen(self._runs(paragraph, self._font(_value(paragraph, "pPr/pStyle"))))

    def _runs(self, parent: Element, font: Font) -> Iterator[Run]:
        """The runs of a paragraph, with its equations written on one line."""
        for element in parent:
            tag = element.tag
            if tag == "r":
                yield from self._run(element, font)
            elif tag in ("sup", "sub"):
                look = Look.RAISED if tag == "sup" else Look.SHIFTED
                yield as_seen(self._runs(element, font)), look
            elif tag == "f":
                terms = (as_seen(self._runs(e, font)) for e in element if e.tag in ("num", "den"))
                yield " " + "/".join(map(_bracketed, terms)) + " ", Look.PLAIN
            elif tag in ("d", "rad"):
                terms = (as_seen(self._runs(term, font)) for term in element.iterfind("e"))
                yield f"{'√' if tag == 'rad' else ''}({','.join(terms)})", Look.PLAIN
            elif tag == "AlternateContent":
                yield from self._runs(_first_choice(element), font)
            elif tag not in _REMOVED and not tag.endswith("Pr"):
                yield from self._runs(element, font)

    def _run(self, run: Element, paragraph_font: Font) -> Iterator[Run]:
        """The visible pieces of one run of text. Its text boxes are queued in `inner`."""
        font = self._run_font(run, paragraph_font)
        look = _look(font)
        face = font["rFonts"].get("ascii", "") if "rFonts" in font else ""
        for child in run:
            tag = child.tag
            if tag == "fldChar":
                self._follow_field(child.get("fldCharType"))
                yield from ((box, look) for box in _check_boxes(child))
            elif look is Look.DROPPED or not all(self.fields):
                continue
            elif tag == "t":
                yield as_shown(child.text or "", face), look
            elif tag == "sym":
                yield _symbol(child), look
            elif tag in ("footnoteReference", "endnoteReference"):
                yield self._mark(child), Look.RAISED
            elif tag in ("footnoteRef", "endnoteRef"):
                yield self.note_mark, Look.RAISED
            elif tag in _SIGNS:
                yield _SIGNS[tag], look if _SIGNS[tag] == "-" else Look.PLAIN
            elif tag in _REMOVED or tag == "rPr":
                continue
            elif tag == "ins":  # an equation tracks its changes inside the run
                yield from self._run(child, font)
            else:
                self.inner += _children([child], "txbxContent")

    def _run_font(self, run: Element, paragraph_font: Font) -> Font:
        """The font of a run: its paragraph's, overridden by its style and then by its settings."""
        style_font = self._font(_value(run, "rPr/rStyle"))
        font = paragraph_font | style_font
        for switch in _SWITCHES:  # two styles that both set one cancel out
            if is_on(paragraph_font.get(switch)) and is_on(style_font.get(switch)):
                del font[switch]
        return font | {setting.tag: setting for each in run.findall("rPr") for setting in each}

    def _follow_field(self, step: str | None) -> None:
        if step == "begin":
            self.fields.append(False)
        elif self.fields and step == "separate":
            self.fields[-1] = True
        elif self.fields:
            self.fields.pop()

    def _mark(self, reference: Element) -> str:
        """The number of a footnote or endnote, which is kept for when the note is read."""
        kind, mark = reference.tag.removesuffix("Reference"), ""
        if reference.get("customMarkFollows") not in ("1", "true"):
            self.counts[reference.tag] += 1
            mark = str(self.counts[reference.tag])
        self.marks[kind, reference.get("id", "")] = mark
        return mark

    def _font(self, name: str) -> Font:
        """The settings of a style, with those of the styles that it is based on."""
        if name not in self.fonts:
            self.fonts[name] = {}  # in case it is based on itself
            if (style := self.styles.get(name)) is not None:
                settings = {setting.tag: setting for setting in style.iterfind("rPr/*")}
                self.fonts[name] = self._font(_value(style, "basedOn")) | settings
            if name in ("FootnoteReference", "EndnoteReference"):  # Word supplies these itself
                self.fonts[name].setdefault("vertAlign", Element("", val="superscript"))
        return self.fonts[name]


def _children(parent: Element | list[Element], *tags: str) -> Iterator[Element]:
    """The children with these tags, also inside wrappers such as content controls.

    Those that a tracked change has removed are left out.
    """
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag == "AlternateContent":
            yield from _children(_first_choice(child), *tags)
        elif child.tag not in _REMOVED:
            yield from _children(child, *tags)


def _first_choice(alternatives: Element) -> Element:
    """The first child of `AlternateContent`. The others repeat it for older programs."""
    return next(iter(alternatives), alternatives)


def _value(parent: Element, path: str) -> str:
    """The `val` attribute of the element at a path; empty if there is none."""
    holder, _, setting = path.rpartition("/")
    for each in parent.findall(holder) if holder else [parent]:
        if (element := each.find(setting)) is not None:
            return element.get("val", "")
    return ""


def _continues(cell: Element, merge: str) -> bool:
    """Whether a cell continues a merged one. `merge` is `vMerge` or `hMerge`."""
    return any(each.get("val") != "restart" for each in cell.iterfind(f"tcPr/{merge}"))


def _look(font: Font) -> Look:
    if any(is_on(font.get(switch)) for switch in _SWITCHES):
        return Look.DROPPED
    height = font["vertAlign"].get("val") if "vertAlign" in font else None
    if height == "superscript":
        return Look.RAISED
    # A file converted from PDF moves letters by half a point or so, which nobody sees.
    offset = font["position"].get("val", "0") if "position" in font else "0"
    points = float(offset.removesuffix("pt")) / (1 if offset.endswith("pt") else 2)
    return Look.SHIFTED if height == "subscript" or abs(points) >= 2 else Look.PLAIN


def _check_boxes(field: Element) -> Iterator[str]:
    """The sign for each check box of a form field: ticked or not."""
    for box in field.iterfind("ffData/checkBox"):
        ticked = is_on(next(iter(box.findall("checked")), box.find("default")))
        yield TICKED if ticked else UNTICKED


def _symbol(symbol: Element) -> str:
    """The sign that an inserted symbol shows, or `?` where it would pass for a letter or digit."""
    sign = chr(int(symbol.get("char", "3F"), 16) & 0xFF)
    shown = as_shown(sign, symbol.get("font", "Symbol"))
    return "?" if shown.isascii() and shown.isalnum() else shown


def _bracketed(term: str) -> str:
    return term if term.replace(".", "").isalnum() else f"({term})"
