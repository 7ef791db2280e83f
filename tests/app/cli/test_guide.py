import re
import shlex
import shutil

from support import EXAMPLES, ROOT, run


def test_the_guide_does_what_it_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    guide, commands = (ROOT / "docs/rules/revisions.md").read_text(encoding="utf-8"), set()
    for file, block in re.findall(r"(?ms)^```\w+ ?(\S*)\n(.*?)^```", guide):
        if file:
            (tmp_path / file).write_text(block, encoding="utf-8")
            continue
        for session in block.split("$ kuicheck ")[1:]:
            command, *shown = session.splitlines()
            words = shlex.split(command)
            result = run(*words)
            assert result.status != 2, result.err
            assert [line for line in shown if line not in result.out.splitlines()] == [], result.out
            assert "-o" not in words or (tmp_path / words[-1]).stat().st_size
            commands.add(words[0])
    assert commands == {"pack", "lint", "test", "diff", "impact", "rules", "check"}
