import json

from support import run, write_pack

RULES = """
    input x [m] input wet boolean
    table limits by x
    value limit [m] = if wet and x > 0 then limits[x].limit else if x > 5 m then 5 m else 9 m
    value aside [m] = if wet then x else 0
    check c: x <= limit
"""
LIMITS = "x [m],limit [m]\nx < 1,2\nx >= 1,0.5"


def outcome(folder, examples):
    result = run("test", write_pack(folder, RULES + examples, limits=LIMITS), "--format", "json")
    return result.status, json.loads(result.out)["packs"][0]


def test_a_pack_with_no_examples_fails(tmp_path):
    result = run("test", write_pack(tmp_path, RULES, limits=LIMITS))
    assert result.status == 1
    assert "no examples" in result.out


def test_only_what_an_expected_result_rests_on_is_reached(tmp_path):
    status, pack = outcome(tmp_path, 'example "a" given x = 0.5 m, wet = true expect c ok')
    assert status == 0
    assert [(each["name"], each["what"]["en"]) for each in pack["unreached"]] == [
        ("limit", "`x > 5 m` holds"),
        ("limit", "`x > 5 m` does not hold"),
        ("aside", "`wet` holds"),
        ("aside", "`wet` does not hold"),
        ("c", "a failing example"),
        ("limits", "x >= 1"),
    ]


def test_everything_can_be_reached(tmp_path):
    examples = """
        example "a" given x = 0.5 m, wet = true expect c ok, aside = 0.5 m
        example "b" given x = 2 m, wet = true expect c ng
        example "c" given x = 6 m, wet = false expect c ng, aside = 0 m
        example "d" given x = 1 m, wet = false expect c ok
    """
    status, pack = outcome(tmp_path, examples)
    assert (status, pack["unreached"], pack["coverage"]["branch"]) == (0, [], {"reached": 5, "total": 5})


def test_the_branch_of_a_default_that_gives_nothing_is_reached(tmp_path):
    rules = """
        input wet boolean input x [m] default if wet then 1 m else undefined
        check c: x > 0
        example "a" given wet = false expect c missing
    """
    (pack,) = json.loads(run("test", write_pack(tmp_path, rules), "--format", "json").out)["packs"]
    assert [each["what"]["en"] for each in pack["unreached"] if each["kind"] == "branch"] == ["`wet` holds"]


def test_an_example_that_fails_or_cannot_be_read_reaches_nothing(tmp_path):
    examples = 'example "a" given x = 2 m, wet = true expect c ok example "b" given x = 2 kN expect c ok'
    status, pack = outcome(tmp_path, examples)
    first, second = (each["problems"][0]["message"]["en"] for each in pack["examples"])
    assert (status, first) == (1, "`c` is ng, not ok.")
    assert "kN" in second
    assert {counts["reached"] for counts in pack["coverage"].values()} == {0}
