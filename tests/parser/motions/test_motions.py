import numpy as np
import pytest

from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.motions.motion_files import read_motion
from support.tables import save_workbook

GAL = [0, 12.5, -30.25, 4, 18, -7.5, 1, -2, 3.25, 1]
KNET = """Origin Time       2020/01/01 00:00:00
Station Code      XXX001
Sampling Freq(Hz) 100Hz
Duration Time(s)  0.1
Dir.              N-S
Scale Factor      2000(gal)/8000
Max. Acc. (gal)   30.250
Memo.
    1000     1050      879     1016     1072      970     1004      992
    1013     1004
"""
JMA = (
    "SITE CODE= 000試験観測点 ,35.0,135.0,  9,7.3\r\n LAT.=    0.0000\r\n LON.=    0.0000\r\n"
    " SAMPLING RATE= 100Hz \r\n UNIT  = gal(cm/s/s) \r\nINITIAL TIME = 2020 01 01 00 00 00\r\n NS,EW,UD\r\n"
) + "".join(f"{2 * value},{value},{-value}\r\n" for value in GAL)
PEER = """PEER NGA STRONG MOTION DATABASE RECORD
A TEST, 1/1/2020, NOWHERE, 090
ACCELERATION TIME SERIES IN UNITS OF G
NPTS=   10, DT=   .0100 SEC
""" + "\n".join("".join(f"{value / 980.665:15.7E}" for value in GAL[i : i + 5]) for i in (0, 5))


def table(heading, line):
    return heading + "".join(
        line.format(i=i, t=i / 100, ms=10 * i, a=value) + "\n" for i, value in enumerate(GAL)
    )


TIMED = table("time [s],acc [gal]\n", "{t},{a}")


@pytest.mark.parametrize(
    ("text", "encoding", "options"),
    [
        (KNET, "ascii", {}),
        (KNET, "ascii", {"component": "NS", "unit": "cm/s2", "step": 0.01}),
        (JMA, "cp932", {"component": "e-w"}),
        (PEER, "ascii", {}),
        (
            PEER.replace("NPTS=   10, DT=   .0100 SEC", "10   0.0100   NPTS, DT").replace(" -", "-"),
            "ascii",
            {},
        ),
        (TIMED, "utf-8-sig", {}),
        (table("time [s],acc [gal],remark\n-,-,-\n", "{t},{a},seen"), "ascii", {}),
        (TIMED.replace(",", ";").replace(".", ","), "utf-16", {}),
        (table("# made up\n時刻（秒）\t加速度（ｃｍ／ｓ２）\n", "{t}\t{a}"), "cp932", {}),
        (table("Title\n\nNo,time,acc\n,ms,gal\n", "{i},{ms},{a}").replace("\n,ms", "\n-,ms"), "ascii", {}),
        (table('"t (s)","a (gal)"\n', '"{t}","{a}"') + ",\n\n", "ascii", {}),
        (table("", "  {t:.3f}   {a:.2f}"), "ascii", {"unit": "Gal"}),
        (table("", "{a}"), "ascii", {"unit": "cm/sec²", "step": 0.01}),
        (table("", "{t} 1 {a}"), "ascii", {"unit": "gal", "component": "3"}),
    ],
)
def test_every_format_gives_the_same_motion(text, encoding, options):
    motion = read_motion(text.encode(encoding), "wave", **options)
    assert motion.acceleration == pytest.approx(np.array(GAL) / 100, abs=1e-7)
    assert (motion.step, motion.peak, motion.duration) == pytest.approx((0.01, 0.3025, 0.09))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "no accelerations"),
        (JMA, {}, "one of: NS, EW, UD"),
        (JMA, {"component": "UD"}, "vertical"),
        (KNET.replace("N-S", "6"), {}, "vertical"),
        (KNET, {"component": "EW"}, "no component `EW`"),
        (KNET, {"unit": "g"}, "unit is gal"),
        (KNET, {"step": 0.02}, "step is 0.01 s"),
        (KNET.rsplit("\n", 2)[0], {}, "promises 10 samples, but the file has 8"),
        (KNET.replace("/8000", "/0"), {}, "must be positive"),
        (KNET.replace("/8000", ""), {}, "no readable Scale Factor"),
        (PEER.rsplit("\n", 1)[0], {}, "promises 10 samples"),
        (PEER.replace("ACCELERATION", "VELOCITY"), {}, "not acceleration"),
        (table("", "{t},{a}"), {}, "does not state its unit"),
        (table("", "{a}"), {"unit": "gal"}, "does not state its time step"),
        (table("", "{a}"), {"unit": "gal", "step": 10}, "outside"),
        (table("", "{a} {a}"), {"unit": "gal", "step": 0.01}, "several components"),
        (table("", "{t},0"), {"unit": "gal"}, "does not move"),
        (table("", "{t},{a}"), {"unit": "g"}, "beyond any earthquake"),
        (TIMED.replace("gal", "cm/s"), {}, "not a unit of acceleration"),
        (TIMED.replace("0.04,18\n", ""), {}, "wave:6"),
        (TIMED.replace(",18", ",nan"), {}, "wave:6"),
        (TIMED.replace(",18", ","), {}, "has 1 values"),
        (TIMED.replace("0.0,0\n", "0.0,x\n"), {}, "wave:2"),
        (TIMED.replace("0.0,0\n", "x,0\n"), {"unit": "gal"}, "wave:2"),
        (table("", "{t}"), {"unit": "gal", "step": 0.01}, "no column of accelerations"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_reason(text, options, message):
    with pytest.raises(KuicheckError, match=message):
        read_motion(text.encode(), "wave", **options)


def test_a_workbook_gives_the_same_motion(tmp_path):
    book = save_workbook(tmp_path / "wave.xlsx", wave=TIMED)
    assert read_motion(book.read_bytes(), "wave").acceleration == pytest.approx(np.array(GAL) / 100)


def test_decimal_commas_need_no_heading_to_be_told_from_separators():
    motion = read_motion(table("", "{t};{a:.2f}").replace(".", ",").encode(), "wave", unit="gal")
    assert motion.acceleration == pytest.approx(np.array(GAL) / 100)
