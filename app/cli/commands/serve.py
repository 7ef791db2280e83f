import argparse
import contextlib
import sys

from kuicheck.parser.text import Language, Text

ORDER = 5
SUMMARY = Text("open a web page on this computer", "このコンピュータ上で照査のページを開く")
# Fixed, since the browser keeps what was typed by the page's address.
DEFAULT_PORT = 8417


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    parser.add_argument(
        "--port",
        type=int,
        metavar="N",
        help=Text(
            f"by default that of your first start, normally {DEFAULT_PORT}; 0 takes any free one",
            f"既定は初回の起動と同じポート (通常は {DEFAULT_PORT})、0 は空いているポート",
        )(language),
    )
    parser.add_argument(
        "--no-browser",
        action="store_true",
        help=Text("only print the address", "ブラウザを開かず、アドレスだけを表示する")(language),
    )


def run(options: argparse.Namespace) -> int:
    from kuicheck.web import ports
    from kuicheck.web.server import create_app, server_on

    app = create_app(options.rules, options.lang)
    with ports.seat(options.port, DEFAULT_PORT, options.rules) as seat:
        address = ports.address_of(seat.port)
        if seat.listener is None:
            running = Text(f"kuicheck is running already, at {address}", f"{address} ですでに起動しています")
            _show(address, running, options)
            return 0
        server = server_on(seat.listener, app)
        if seat.port != seat.usual_port:
            _warn_of_other_port(seat.usual_port, seat.port, options)
        started = Text(
            f"kuicheck is at {address} (Ctrl+C stops it)", f"{address} で起動しました (Ctrl+C で終了)"
        )
        _show(address, started, options)
        server.run()
    return 0


def _show(address: str, message: Text, options: argparse.Namespace) -> None:
    import webbrowser

    print(message(options.lang), flush=True)
    if not options.no_browser and not webbrowser.open(address):
        by_hand = Text("Open that address in a browser.", "このアドレスをブラウザで開いてください。")
        print(by_hand(options.lang), flush=True)


def _warn_of_other_port(usual: int, port: int, options: argparse.Namespace) -> None:
    warning = Text(
        f"Another program or user holds port {usual}, so the page opens on {port}. Designs that the browser"
        f" keeps under {usual} are not lost, but show only there (`kuicheck serve --port {usual}`, once it is free)."
        " Save today's work as files.",
        f"ポート {usual} を他のプログラムか他の利用者が使用中のため、{port} で開きます。"
        f"{usual} でブラウザに保存した設計は消えていませんが、このページには表示されません"
        f" (空いてから `kuicheck serve --port {usual}` で開けます)。今回の作業はファイルに保存してください。",
    )
    print(warning(options.lang), file=sys.stderr, flush=True)
    # The browser would cover the warning, and an empty list looks like lost work.
    if not options.no_browser and sys.stdin and sys.stdin.isatty():
        with contextlib.suppress(EOFError):
            input(Text("Press Enter to go on. ", "Enter キーで続行します。")(options.lang))
