import argparse

from kuicheck.parser.text import Language, Text

ORDER = 5
SUMMARY = Text("open a web page on this computer", "このコンピュータ上で照査のページを開く")
# Fixed, since the browser keeps what was typed by the page's address.
DEFAULT_PORT = 8417


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    parser.add_argument(
        "--port",
        type=int,
        default=DEFAULT_PORT,
        metavar="N",
        help=Text(
            f"by default {DEFAULT_PORT}; 0 takes any free one", f"既定は {DEFAULT_PORT}、0 は空いているポート"
        )(language),
    )
    parser.add_argument(
        "--no-browser",
        action="store_true",
        help=Text("only print the address", "ブラウザを開かず、アドレスだけを表示する")(language),
    )


def run(options: argparse.Namespace) -> int:
    import webbrowser

    from kuicheck.web.server import listen

    server, address = listen(options.port, options.rules, options.lang)
    opened = Text(f"kuicheck is at {address} (Ctrl+C stops it)", f"{address} で起動しました (Ctrl+C で終了)")
    print(opened(options.lang), flush=True)
    if not options.no_browser:
        webbrowser.open(address)
    server.run()
    return 0
