"""argparse with its own headings and complaints in the user's language, and a near name for a slip."""

import argparse
import re
from typing import ClassVar, NoReturn

from kuicheck.parser.errors import error, suggest
from kuicheck.parser.text import Language, Text

# argparse translates only through gettext catalogues, which are global to the process and not shipped.
_HEADINGS = {
    "usage:": "使い方:",
    "positional arguments:": "引数:",
    "options:": "オプション:",
    "show this help message and exit": "この説明を表示する",
    "show program's version number and exit": "バージョンを表示する",
}
_COMPLAINTS = {
    r"the following arguments are required: (.+)": "{} を指定してください。",
    r"unrecognized arguments: (.+)": "{} は、このコマンドでは使えません。",
    r"argument (\S+): expected (?:at least )?one argument": "{} の後に値を指定してください。",
    r"argument (\S+): invalid \w+ value: (.+)": "{} に {} は指定できません。",
}
_INVALID_CHOICE = r"argument (\S+): invalid choice: '(.*)' \(choose from (.+)\)"


class _EnglishParser(argparse.ArgumentParser):
    language: ClassVar[Language] = "en"

    def format_help(self) -> str:
        text = super().format_help()
        for english, japanese in _HEADINGS.items():
            text = re.sub(english.replace(" ", r"\s+"), Text(english, japanese)(self.language), text, count=1)
        return text

    def error(self, message: str) -> NoReturn:
        if match := re.fullmatch(_INVALID_CHOICE, message):
            name, word, choices = match.groups()
            raise error(
                f"{name} cannot be `{word}`.",
                f"{name} に `{word}` は指定できません。",
                None,
                suggest(word, choices.replace("'", "").split(", ")),
            )
        remedy = Text(
            f"`{self.prog} --help` lists the arguments.",
            f"引数の一覧は `{self.prog} --help` で表示できます。",
        )
        raise error(message, _in_japanese(message), None, remedy)


class _JapaneseParser(_EnglishParser):
    language = "ja"


def _in_japanese(message: str) -> str:
    for pattern, japanese in _COMPLAINTS.items():
        if match := re.fullmatch(pattern, message):
            return japanese.format(*match.groups())
    return f"コマンドの指定が正しくありません ({message})"


def parser_class(language: Language) -> type[argparse.ArgumentParser]:
    """A class, since argparse makes each subcommand's parser from the class of its parent."""
    return _JapaneseParser if language == "ja" else _EnglishParser
