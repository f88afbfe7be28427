"""Small documents, written out by hand, and what is read from them."""

import io
import zipfile

from mpetui.readers.formats.detect import Source, sheets
from mpetui.readers.formats.limits import no_progress
from mpetui.readers.options import ReadOptions

ORDINARY = "http://schemas.openxmlformats.org"
STRICT = "http://purl.oclc.org/ooxml"


def read(data, name="file", **options):
    data = data.encode() if isinstance(data, str) else data
    return sheets(Source(name, data), ReadOptions(**options), no_progress)[0]


def rows(data, name="file"):
    return read(data, name)[0].rows


def cells(data, name="file"):
    return [row.cells for row in rows(data, name)]


def saved(document):
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in parts.items():
            archive.writestr(path, content)
    return out.getvalue()


def links(*targets):
    """Relationships with the ids r0, r1 and so on, from pairs of a kind and a path."""
    each = (
        f'<Relationship Id="r{n}" Type="{ORDINARY}/officeDocument/2006/relationships/{kind}" '
        f'Target="{path}"/>'
        for n, (kind, path) in enumerate(targets)
    )
    return (
        f'<Relationships xmlns="{ORDINARY}/package/2006/relationships">{"".join(each)}'
        "</Relationships>"
    )


def word_file(body, base=ORDINARY, **parts):
    spaces = f'xmlns:w="{base}/wordprocessingml/main" xmlns:m="{base}/math" xmlns:mc="urn:mc"'
    return zipped(
        {
            "_rels/.rels": links(("officeDocument", "word/document.xml")),
            "word/document.xml": f"<w:document {spaces}><w:body>{body}</w:body></w:document>",
            "word/_rels/document.xml.rels": links(*((kind, f"{kind}.xml") for kind in parts)),
        }
        | {f"word/{k}.xml": f"<w:{k} {spaces}>{xml}</w:{k}>" for k, xml in parts.items()}
    )


def excel_file(sheet, base=ORDINARY, settings="", **parts):
    spaces = f'xmlns="{base}/spreadsheetml/main" xmlns:r="{base}/relationships"'
    listed = f'<sheets><sheet name="One" r:id="r0"/></sheets>{settings}'
    parts = {"worksheet": sheet} | parts
    return zipped(
        {
            "xl/workbook.xml": f"<workbook {spaces}>{listed}</workbook>",
            "xl/_rels/workbook.xml.rels": links(*((kind, f"/xl/{kind}.xml") for kind in parts)),
        }
        | {f"xl/{k}.xml": f"<{k} {spaces}>{xml}</{k}>" for k, xml in parts.items()}
    )
