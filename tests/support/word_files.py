"""Reads a .docx file back, with no code of the writer's."""

import io
import zipfile

from lxml import etree

NAMES = {
    "w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
    "m": "http://schemas.openxmlformats.org/officeDocument/2006/math",
    "wp": "http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing",
    "r": "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}


def word_part(data, name="word/document.xml"):
    return etree.fromstring(zipfile.ZipFile(io.BytesIO(data)).read(name))


def find(element, path):
    return element.xpath(path, namespaces=NAMES)


def tag_of(element):
    return etree.QName(element).localname


def words_of(element):
    return "".join(find(element, ".//w:t/text()")).replace("\u200b", "")


def equation_text(element):
    """An equation on one line, in the form that `line_checker` takes."""
    if tag_of(element) == "r":
        text = "".join(find(element, "m:t/text()")).replace("\u200b", "").replace("−", "-")
        return f" {text} " if text in ("=", "×", "+") else text
    parts = {tag_of(child): equation_text(child) for child in element}
    match tag_of(element):
        case "d":
            opening, closing = find(element, "m:dPr/*/@m:val")
            return opening + parts["e"] + closing
        case "f":
            return f"(({parts['num']}) / ({parts['den']}))"
        case "rad":
            return f"√({parts['e']})"
        case "bar":
            return parts["e"] + "\u0304"
        case "sSub" | "sSup" | "sSubSup":
            below = f"_{parts['sub']}" if "sub" in parts else ""
            return parts["e"] + below + (f"^({parts['sup']})" if "sup" in parts else "")
    return "".join(map(equation_text, element))


def equations(data):
    """The displayed equations, each joined to the lines that continue it."""
    lines = [equation_text(equation) for equation in find(word_part(data), "//m:oMathPara/m:oMath")]
    starts = [find(each, "string((.//m:t)[1])") for each in find(word_part(data), "//m:oMathPara")]
    return "".join(
        ("" if start == " " else "\n") + line for start, line in zip(starts, lines, strict=True)
    ).split("\n")[1:]
