"""What a user does on the page."""


def settled(page):
    page.wait_for_selector('.results[aria-busy="false"]')
    return page.locator(".overall .verdict").inner_text()


def open_example(page, name):
    page.click(f'[data-example="{name}"]')
    return settled(page)


def field(page, name):
    return page.locator(f'.field [data-name="{name}"] :is(input, select)')


def check_row(page, name):
    return page.locator(f'.list tr[data-check="{name}"]')


def drop(page, **files):
    page.wait_for_selector("#open")
    page.evaluate(
        """(files) => {
            const dataTransfer = new DataTransfer();
            for (const [name, bytes] of Object.entries(files)) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
        }""",
        {name: list(data) for name, data in files.items()},
    )


def saved(page, label, folder):
    with page.expect_download() as download:
        page.get_by_role("button", name=label, exact=True).click()
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def paste(page, cell, text):
    """Through the real clipboard and Ctrl+V."""
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
    cell.focus()
    page.keyboard.press("Control+V")
    return settled(page)


def column(page, name):
    cells = page.locator(f'tbody .control[data-name="{name}"] :is(input, select)')
    return [cell.input_value() for cell in cells.all()]
