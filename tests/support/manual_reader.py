"""Someone who follows the Japanese manual on the page, and notes each label that they use."""

import io
import os
import re

import lxml.html
from PIL import Image

from support import ROOT

MANUAL = ROOT / "app" / "web" / "manual"
TAKES_PICTURES = bool(os.environ.get("KUICHECK_TAKE_PICTURES"))


class Reader:
    def __init__(self, page, chapter, folder):
        self.page, self.folder, self.used, self.pictures = page, folder, set(), set()
        self.chapter = lxml.html.parse(MANUAL / "index.html").getroot().get_element_by_id(chapter)

    def unused(self):
        labels = {label.text_content() for label in self.chapter.iter("kbd")}
        return (labels - self.used) | (set(self.chapter.xpath(".//img/@src")) ^ self.pictures)

    def _starting(self, label):
        """On the page a label may go on with a symbol, a count or a remark, and a step's begins with its number."""
        self.used.add(label)
        return re.compile(rf"^\d?\s*{re.escape(label)}($|[\s:]|残り|要判断|✓)")

    def see(self, label, within=None):
        found = (within or self.page).get_by_text(self._starting(label)).filter(visible=True).first
        found.wait_for()
        return found

    def press(self, label, within=None):
        controls = (within or self.page).locator("button, a, summary").filter(visible=True)
        controls.filter(has_text=self._starting(label)).first.click()

    def field(self, label, row=0):
        return self.page.get_by_label(self._starting(label)).filter(visible=True).nth(row)

    def enter(self, label, text, row=0):
        field = self.field(label, row)
        if field.evaluate("(field) => field.tagName") == "SELECT":
            field.select_option(label=text)
        else:
            field.fill(text)

    def enter_list(self, name, rows=1):
        for line in self.chapter.get_element_by_id(name):
            for row in range(rows):
                self.enter(line.findtext("dt/kbd"), line.findtext("dd"), row)

    def enter_table(self, name):
        table = self.chapter.get_element_by_id(name)
        for row, line in enumerate(table.xpath("tr | tbody/tr")):
            for label, text in zip(table.xpath("thead//kbd/text()"), line.xpath("td/text()"), strict=True):
                self.enter(label, text, row)

    def choose_files(self, label, *paths, within=None):
        with self.page.expect_file_chooser() as chooser:
            self.press(label, within)
        chooser.value.set_files(paths)

    def save(self, label):
        with self.page.expect_download(timeout=180_000) as download:
            self.press(label)
        path = self.folder / download.value.suggested_filename
        download.value.save_as(path)
        return path

    def open_tab(self, label, within=None):
        with self.page.context.expect_page() as opened:
            self.press(label, within)
        opened.value.wait_for_load_state()
        return opened.value

    def picture(self, name, selector, height=768):
        self.pictures.add(f"images/{name}.png")
        self.take(MANUAL / "images" / f"{name}.png", selector, height)

    def take(self, path, selector, height=768):
        part = self.page.locator(selector).first
        part.wait_for()
        if TAKES_PICTURES:
            self.page.mouse.move(0, 0)
            self.page.wait_for_load_state("networkidle")
            box = part.bounding_box()
            shot = self.page.screenshot(clip=box | {"height": min(height, box["height"])})
            colours = Image.open(io.BytesIO(shot)).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
            colours.save(path, optimize=True)
