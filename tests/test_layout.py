"""What an install holds, and that the manual's links lead somewhere."""

import re
import tomllib

from support import ROOT

SETUP = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]


def package_of(folder):
    top, *rest = folder.relative_to(ROOT).parts
    return ".".join([next(name for name, path in SETUP["package-dir"].items() if path == top), *rest])


def test_every_package_is_listed_for_the_install():
    tops = [ROOT / folder for folder in SETUP["package-dir"].values()]
    modules = [
        path for top in tops for path in top.rglob("*.py" if top.name != "examples" else "__init__.py")
    ]
    assert {package_of(path.parent) for path in modules} == set(SETUP["packages"])


def test_every_data_file_is_listed_for_the_install():
    tops = [ROOT / folder for folder in SETUP["package-dir"].values() if folder != "examples"]
    folders = {package_of(path.parent): path.parent for top in tops for path in top.rglob("__init__.py")}
    listed = {
        path
        for package, folder in folders.items()
        for pattern in SETUP["package-data"].get(package, ())
        for path in folder.glob(pattern)
    }
    files = {path for top in tops for path in top.rglob("[!.]*.*") if path.suffix not in (".py", ".pyc")}
    assert files - listed == set()


def test_every_link_in_the_manual_has_its_page_and_heading():
    broken = []
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]:
        prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"))
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}
