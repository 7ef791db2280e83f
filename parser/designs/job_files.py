"""A design with every file that it names, as one zip file that opens on any computer."""

import io
import json
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import check_size, content_hash, read_bytes
from kuicheck.parser.files.toml_files import Document, check_format
from kuicheck.parser.text import Text

JOB_FORMAT = 1
SUFFIX = ".kuicheck"
_MANIFEST, _DESIGN = "job.json", "design.toml"


@dataclass(frozen=True)
class JobFile:
    design: bytes
    files: dict[str, bytes]
    """By the names that the design uses. They are keys, and never paths."""

    def packed(self) -> bytes:
        members = {
            name: f"files/{number}{_suffix(name)}" for number, name in enumerate(sorted(self.files), start=1)
        }
        listed = {
            name: {"member": member, "sha256": content_hash(self.files[name])}
            for name, member in members.items()
        }
        manifest = json.dumps({"format": JOB_FORMAT, "files": listed}, indent=1).encode()
        parts = {_MANIFEST: manifest, _DESIGN: self.design} | {
            member: self.files[name] for name, member in members.items()
        }
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for member, data in parts.items():
                archive.writestr(zipfile.ZipInfo(member), data, zipfile.ZIP_DEFLATED)
        return stream.getvalue()


def _suffix(name: str) -> str:
    return match[0] if (match := re.search(r"\.[A-Za-z0-9]{1,8}$", name)) else ""


def is_job(name: str) -> bool:
    return name.lower().endswith(SUFFIX)


def read_job(path: Path) -> JobFile:
    return parse_job(read_bytes(path, limits.JOB_FILE_BYTES), str(path))


def parse_job(data: bytes, name: str) -> JobFile:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = _parts_of(archive)
            check_size(parts[_MANIFEST].file_size, limits.DESIGN_FILE_BYTES, name)
            manifest = json.loads(archive.read(parts[_MANIFEST]))
            if type(manifest["format"]) is not int or manifest["format"] < 1:
                raise _damaged(name)
            check_format(Document(manifest, name), JOB_FORMAT)
            listed = manifest["files"]
            members = [_DESIGN, *(entry["member"] for entry in listed.values())]
            check_size(sum(parts[member].file_size for member in members), limits.JOB_FILE_BYTES, name)
            files = {named: archive.read(parts[entry["member"]]) for named, entry in listed.items()}
            if any(content_hash(files[named]) != entry["sha256"] for named, entry in listed.items()):
                raise _damaged(name)
            return JobFile(archive.read(parts[_DESIGN]), files)
    except KuicheckError:
        raise
    except Exception:
        # A damaged archive surfaces as any of a dozen exceptions of zipfile, zlib and json.
        raise _damaged(name) from None


def _parts_of(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """A job that was unpacked and zipped again lies in a folder, whose separator may be Windows's."""
    parts = {info.filename.replace("\\", "/"): info for info in archive.infolist()}
    (folder,) = (path.removesuffix(_MANIFEST) for path in parts if path.rpartition("/")[2] == _MANIFEST)
    return {path.removeprefix(folder): info for path, info in parts.items() if path.startswith(folder)}


def refuse_archive(data: bytes, name: str) -> None:
    """Browsers and mail programs add .zip to a job's name."""
    if data.startswith(b"PK\x03\x04"):
        raise error(
            "This is a zip archive, and no design file.",
            "このファイルは zip 形式で、設計ファイルではありません。",
            Place(name),
            Text(
                f"If it is a saved job, end its name with {SUFFIX}. Otherwise unpack it.",
                f"保存した案件であれば、拡張子を {SUFFIX} にしてください。それ以外は展開してください。",
            ),
        )


def _damaged(name: str) -> KuicheckError:
    return error(
        "This is not a job file, or it is damaged.",
        "案件ファイルではないか、ファイルが壊れています。",
        Place(name),
        Text("Save the job again from the page.", "画面から案件を保存し直してください。"),
    )
