"""Files that look like something else. Each holds the same made-up wave."""

import numpy as np
import pytest

from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.motions.motion_files import read_motion

COUNT = 403
TIMES = np.arange(COUNT) / 100
GAL = np.round(1500 * np.sin(9 * TIMES) * np.sin(TIMES * np.pi / 4.1) ** 2)
OTHER = np.round(900 * np.sin(13 * TIMES + 1))
PLAIN = {"unit": "gal", "step": 0.01}
GROUPED_BY_POINTS = str.maketrans(",.", ".,")


def across(width, cell="{:9.1f}", line="{cells}", wave=GAL):
    starts = range(0, len(wave), width)
    cells = ("".join(map(cell.format, wave[start : start + width])) for start in starts)
    return "".join(line.format(cells=c, n=n + 1, t=n * width / 100) + "\n" for n, c in enumerate(cells))


def down(line, wave=GAL):
    return "".join(line.format(t=t, a=a, b=b) + "\n" for t, a, b in zip(TIMES, wave, OTHER, strict=True))


def network_csv(channels, offsets, line):
    return (
        "#K-NET CSV\n#Event\n#2020/01/01 00:00:00,35.0,135.0,10,7.0\n#Record\n#SamplingFrequency(Hz)\n#100\n"
        f"#DurationTime(s)\n#4.03\n#Offset\n#{channels}\n#{offsets}\n#Time,RelativeTime(s),{channels}\n"
    ) + down("2020/01/01 00:00:{t:05.2f},{t}," + line, GAL - 18)


KNET_CSV = network_csv("N-S(gal),E-W(gal),U-D(gal)", "-18.00,0.00,0.00", "{a},{b},{b}")
KIK_CSV = network_csv(
    ",".join(f"{n}(gal)" for n in range(1, 7)), "-18,0,0,-18,0,0", "{a},{b},{b},{a},{b},{b}"
)
PEER = "PEER\n{}\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS= 403, DT= .01 SEC\n" + across(
    5, "{:15.7E}", wave=GAL / 980.665
)
KIK = "Sampling Freq(Hz) 100Hz\nDuration Time(s) 4\nDir. {}\nScale Factor 1(gal)/1\nMemo.\n" + across(8)

SOUND = {
    "eight a line": ("WAVE  DT=0.01 N=403 (GAL)\n" + across(8), {}),
    "a title as wide as the lines": ("A WAVE DT=0.01 N=403 (GAL)\n" + across(4), {}),
    "filled out with zeros": ("DT=10 ms N=403 (GAL)\n" + across(8, wave=np.pad(GAL, (0, 5))), {}),
    "no heading": (across(8), PLAIN),
    "a column is asked for": (across(8), PLAIN | {"component": "1"}),
    "two a line": (across(2), PLAIN),
    "with commas": (across(10, "{},"), PLAIN),
    "fields run together": (across(8, "{:8.2f}"), PLAIN),
    "numbered lines": (across(8, line="{n} {cells}"), PLAIN),
    "numbered at the right": (across(8, line="{cells} {n}"), PLAIN),
    "timed lines": (across(8, line="{t:.2f} {cells}"), {"unit": "gal"}),
    "count first": ("403\n" + down("{a}"), PLAIN),
    "count and step": ("403 0.01\n" + down("{a}"), {"unit": "gal"}),
    "step, then count": ("0.01\n403\n" + across(5), {"unit": "gal"}),
    "count above times": ("403\n" + down("{t},{a}"), {"unit": "gal"}),
    "thousands": ("時間(s)\t加速度(gal)\n" + down("{t}\t{a:,.0f}"), {}),
    "thousands and decimals": (down("{t};{a:,.1f}"), {"unit": "gal"}),
    "thousands in quotes": (down('{t},"{a:,.0f}"'), {"unit": "gal"}),
    "thousands alone": (down("{a:,.0f}"), PLAIN),
    "thousands between spaces": (down("{t:.2f} {a:8,.0f}"), {"unit": "gal"}),
    "thousands by points": (down("{t};{a:,.0f}").translate(GROUPED_BY_POINTS), {"unit": "gal"}),
    "three decimals by comma": (down("{t};{a:.3f}", GAL / 100).replace(".", ","), {"unit": "m/s2"}),
    "a code for a title": ("2-2-1\n時間(sec),加速度(gal)\n" + down("{t},{a}"), {}),
    "a code and no heading": ("2-2-1\n" + down("{t},{a}"), {"unit": "gal"}),
    "a year for a title": ("1995,\n\nt (s),a (gal)\n" + down("{t},{a}"), {}),
    "times of day": ("時刻,加速度(gal)\n" + down("2020/01/01 23:59:{t:05.2f},{a}"), {}),
    "both times": ("clock,time (s),a (gal)\n" + down("10:00:{t:05.2f},{t},{a}"), {}),
    "K-NET CSV": (KNET_CSV, {"component": "NS"}),
    "K-NET CSV from Excel": (
        KNET_CSV.replace("\n", ",,\n").replace("2020/01/01 00:", ""),
        {"component": "N-S"},
    ),
    "a station called Up": (PEER.format("Quake, 1/1/2020, Up Hill, 090"), {}),
    "a title that lists components": ("NS, EW and UD were recorded\nt (s),NS (gal)\n" + down("{t},{a}"), {}),
}
DOUBTFUL = {
    "lines are lost": ("DT=0.01 N=500 (GAL)\n" + across(8), {}, "promises 500 samples, but the file has 403"),
    "rows are lost": ("N=500\n" + down("{a}"), PLAIN, "promises 500"),
    "the count is not met": ("450\n" + down("{a}", GAL / 5), PLAIN, "looks like a count"),
    "side by side": (down("{a} {b}"), PLAIN, "several components"),
    "a last row cut short": (down("{a} {b}") + "1\n", PLAIN | {"component": "1"}, "has 1 values"),
    "a comma of either kind": (down("{a:,.0f};{a:,.0f}", abs(GAL) + 1000), PLAIN, "may part thousands"),
    "commas of both kinds": (down("{t}\t{a:,.0f}").replace(".", ","), {"unit": "gal"}, "may part thousands"),
    "a stray comma": (down("{t}\t{a:,.0f}") + "4.03\t1,5\n", {"unit": "gal"}, "wave:404"),
    "K-NET CSV cut short": (KNET_CSV.rsplit("\n", 9)[0], {"component": "NS"}, "promises 403"),
    "K-NET CSV's vertical": (KNET_CSV, {"component": "UD"}, "vertical"),
    "KiK-net CSV's vertical": (KIK_CSV, {"component": "UD2"}, "vertical"),
    "vertical by its title": ("1995 神戸 上下動\n" + across(8), PLAIN, "vertical"),
    **{
        f"PEER {word}": (PEER.format(f"Quake, 1/1/2020, Nowhere, {word}"), {}, "vertical")
        for word in ("UP", "DWN", "V", "UP (USGS STATION 1)", "HNZ", "VERTICAL")
    },
    **{
        f"column {word}": (f"t (s),{word} (gal)\n" + down("{t},{a}"), {}, "vertical")
        for word in ("上下", "鉛直成分", "U-D", "acc_UD", "UD2", "Z")
    },
}


@pytest.mark.parametrize("kind", SOUND)
def test_each_shape_gives_the_whole_wave(kind):
    text, options = SOUND[kind]
    motion = read_motion(text.encode(), "wave", **options)
    assert motion.acceleration == pytest.approx(GAL / 100, abs=1e-5)
    assert (motion.step, motion.in_borehole) == (pytest.approx(0.01), False)


@pytest.mark.parametrize("kind", DOUBTFUL)
def test_a_doubtful_shape_is_refused(kind):
    text, options, message = DOUBTFUL[kind]
    with pytest.raises(KuicheckError, match=message):
        read_motion(text.encode(), "wave", **options)


def test_a_file_that_only_its_name_calls_vertical_is_refused():
    with pytest.raises(KuicheckError, match="rename the file"):
        read_motion(down("{a}").encode(), "waves/kobe_UD.txt", **PLAIN)
    assert read_motion(down("{a}").encode(), "UD/mud.txt", **PLAIN).peak == abs(GAL).max() / 100


def test_a_wave_too_rough_to_recognise_is_read_across_when_told():
    rough = np.round(np.random.default_rng(0).normal(size=400) * 100)
    with pytest.raises(KuicheckError, match="give `all`"):
        read_motion(across(8, wave=rough).encode(), "wave", **PLAIN)
    motion = read_motion(across(8, wave=rough).encode(), "wave", component="all", **PLAIN)
    assert motion.acceleration == pytest.approx(rough / 100)


@pytest.mark.parametrize(
    ("text", "component", "in_borehole"),
    [
        (KIK.format(1), "NS", True),
        (KIK.format(4), "NS", False),
        (KIK_CSV, "NS1", True),
        (KIK_CSV, "NS2", False),
    ],
    ids=["channel 1", "channel 4", "CSV below", "CSV above"],
)
def test_a_borehole_channel_is_named(text, component, in_borehole):
    motion = read_motion(text.encode(), "wave", component=component)
    assert (motion.in_borehole, "borehole" in str(motion)) == (in_borehole, in_borehole)
