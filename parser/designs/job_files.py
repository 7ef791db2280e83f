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
            check_size(archive.getinfo(_MANIFEST).file_size, limits.DESIGN_FILE_BYTES, name)
            manifest = json.loads(archive.read(_MANIFEST))
            check_format(Document(manifest, name), JOB_FORMAT)
            listed = manifest["files"]
            members = [_DESIGN, *(entry["member"] for entry in listed.values())]
            check_size(
                sum(archive.getinfo(member).file_size for member in members), limits.JOB_FILE_BYTES, name
            )
            files = {named: archive.read(entry["member"]) for named, entry in listed.items()}
            if any(content_hash(files[named]) != entry["sha256"] for named, entry in listed.items()):
                raise _damaged(name)
            return JobFile(archive.read(_DESIGN), files)
    except KuicheckError:
        raise
    except Exception:
        # A damaged archive surfaces as any of a dozen exceptions of zipfile, zlib and json.
        raise _damaged(name) from None


def _damaged(name: str) -> KuicheckError:
    return error(
        "This is not a job file, or it is damaged.",
        "案件ファイルではないか、ファイルが壊れています。",
        Place(name),
        Text("Save the job again from the page.", "画面から案件を保存し直してください。"),
    )
