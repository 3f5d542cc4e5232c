"""A column means the same in `where`, in the formula and in new rows. The expected values are plain group means."""

import io
import json

import pytest

from tests.support import answer_of, ask, assert_close, client, column, problem_of, refusal, upload, warning_codes

Y = [1, 2, 4, 3, 6, 8, 7, 9, 12]
LOW, REST = 7 / 3, 45 / 6
LEVELS = ["low", "medium", "high"]
SEVERITY = {"data": {"y": Y, "s": sorted(LEVELS * 3, key=LEVELS.index)}, "factors": {"s": {"levels": LEVELS}}}
ITEMS = "".join(
    f'<SubjectData SubjectKey="{row}"><StudyEventData StudyEventOID="E"><FormData FormOID="F">'
    f'<ItemGroupData ItemGroupOID="G"><ItemData ItemOID="y" Value="{y}"/><ItemData ItemOID="s" Value="{row // 3 + 1}"/>'
    "</ItemGroupData></FormData></StudyEventData></SubjectData>"
    for row, y in enumerate(Y)
)
CODES = "".join(
    f'<CodeListItem CodedValue="{code}"><Decode><TranslatedText>{label}</TranslatedText></Decode></CodeListItem>'
    for code, label in enumerate(LEVELS, 1)
)
LABELLED = (
    '<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3"><Study OID="S"><MetaDataVersion OID="M" Name="M">'
    '<ItemDef OID="y" Name="y" DataType="float"/><ItemDef OID="s" Name="s" DataType="integer">'
    f'<CodeListRef CodeListOID="C"/></ItemDef><CodeList OID="C" Name="C" DataType="integer">{CODES}</CodeList>'
    f'</MetaDataVersion></Study><ClinicalData StudyOID="S" MetaDataVersionOID="M">{ITEMS}</ClinicalData></ODM>'
)


def both_ways(new_data, **request):
    """From the data, and from the saved model."""
    model = ask("/fit", include=["model"], **request)["model"]
    return [{**request, "new_data": new_data}, {"model": model, "new_data": new_data}]


def test_declared_levels_order_comparisons():
    assert ask("/fit", formula="y ~ 1", where="s >= 'medium'", **SEVERITY)["rows"]["used"] == 6
    assert "'medium'" in refusal("/fit", formula="y ~ 1", where="s >= 'mediun'", **SEVERITY)["detail"]


@pytest.mark.parametrize(
    "options",
    [
        {"formula": "y ~ I(s >= 'medium')"},
        {"formula": "y ~ bad", "derive": [{"name": "bad", "expression": "'low' < s"}]},
        {
            "formula": "y ~ I(t > 'low')",
            "derive": [{"name": "t", "expression": "s"}],
            "factors": {"t": {"levels": LEVELS}},
        },
    ],
)
def test_new_rows_keep_the_order(options):
    for request in both_ways({"s": ["high", "low"]}, **SEVERITY | options):
        assert_close(ask("/predict", **request)["predictions"]["estimate"], [REST, LOW])
        assert refusal("/predict", **request | {"new_data": {"s": ["grave"]}})["code"] == "invalid_data"


def test_summaries_do_not_guess_an_order():
    data = {name: values * 3 for name, values in SEVERITY["data"].items()}
    summary = ask("/summarize", **SEVERITY | {"data": data}, formula="y ~ I(s >= 'medium')")["summary"]
    assert "%in%" in refusal("/predict", summaries=[summary], new_data={"s": ["high"]})["detail"]


@pytest.mark.parametrize("term", ["I(s == 1)", "I(s == 'low')", "I(as.numeric(s) > 1)", "s"])
@pytest.mark.parametrize("values", [["low"], [1]])
def test_new_rows_keep_the_value_labels(term, values):
    request = {"formula": f"y ~ {term}", "new_data": {"s": values}}
    model = answer_of("/fit", upload("/fit", LABELLED, formula=request["formula"], include=["model"]))["model"]
    from_data = answer_of("/predict", upload("/predict", LABELLED, **request))
    for answer in (from_data, ask("/predict", model=model, new_data={"s": values})):
        assert_close(answer["predictions"]["estimate"], [LOW])


def test_an_unseen_value_in_a_comparison_is_pointed_out():
    for request in both_ways({"s": ["Low"]}, data=SEVERITY["data"], formula="y ~ I(s == 'low')"):
        assert "unseen_value" in warning_codes(ask("/predict", **request))


@pytest.mark.parametrize(
    ("trained", "new"), [([1, 2, 4], "2024-03-01"), (["2024-03-01", "2024-03-02", "2024-03-09"], 3)]
)
def test_dates_and_numbers_are_not_interchangeable(trained, new):
    for request in both_ways({"x": [new]}, data={"x": trained, "y": Y[:3]}, formula="y ~ x"):
        assert refusal("/predict", **request)["column"] == "x"


def test_the_decimal_mark_holds_for_new_rows():
    def predict(**options):
        files = {"data": b"x;y\n1,5;1\n2,5;3\n3,5;2\n", "new_data": b"x;z\n2,500;1\n"}
        form = {name: (io.BytesIO(content), name) for name, content in files.items()}
        return client.post("/predict", data={**form, "options": json.dumps({"formula": "y ~ x", **options})})

    assert "read.decimal" in problem_of(predict())["detail"]
    assert_close(answer_of("/predict", predict(read={"decimal": ","}))["predictions"]["estimate"], [2])


def test_a_selected_model_can_be_saved():
    model = ask("/select", formula="y ~ s", include=["model"], missing={"codes": ["?"]}, **SEVERITY)["fit"]["model"]
    assert_close(ask("/predict", model=model, new_data={"s": ["low", "?"]})["predictions"]["estimate"], [LOW, None])


def test_a_derived_factor_that_follows_a_covariate_is_pointed_out():
    data = {"y": Y, "x": [3, 1, 4, 1, 5, 9, 2, 6, 5], "g": list("ababababa")}
    request = {"data": data, "derive": [{"name": "c", "expression": "ifelse(x > 4, 'hi', 'lo')"}], "of": ["g"]}
    assert "derived_from_held" in warning_codes(ask("/means", formula="y ~ g + x + c", **request))
    averaged = ask("/means", formula="y ~ g + x + c", at={"c": ["hi", "lo"]}, **request)
    plain = ask(
        "/means", data={**data, "c": ["hi" if x > 4 else "lo" for x in data["x"]]}, formula="y ~ g + x + c", of=["g"]
    )
    assert_close(column(averaged["means"], "estimate"), column(plain["means"], "estimate"))


REPLACING = [
    [("s", "s == 'low'")],
    [("s", "s == 1")],
    [("t", "s == 1"), ("s", "2 * t")],
    [("t", "s == 'low'"), ("u", "s"), ("s", "0"), ("u", "t")],
]


@pytest.mark.parametrize("steps", REPLACING, ids=str)
@pytest.mark.parametrize("values", [["low", "high"], [1, 3]])
def test_a_replaced_column_keeps_its_value_labels(steps, values):
    request = {"formula": f"y ~ {steps[-1][0]}", "derive": [{"name": name, "expression": text} for name, text in steps]}
    model = answer_of("/fit", upload("/fit", LABELLED, **request, include=["model"]))["model"]
    from_data = answer_of("/predict", upload("/predict", LABELLED, **request, new_data={"s": values}))
    for answer in (from_data, ask("/predict", model=model, new_data={"s": values})):
        assert_close(answer["predictions"]["estimate"], [LOW, REST])


def test_a_replaced_column_keeps_its_order_and_its_type():
    derive = [{"name": "s", "expression": "s >= 'medium'"}]
    data = SEVERITY["data"] | {"t": [f"2024-03-0{day}" for day in range(1, 10)]}
    ordered = {"data": data, "factors": {"u": {"levels": LEVELS}}, "formula": "y ~ s", "where": "y != 2"}
    steps = [{"name": "u", "expression": "s"}, {"name": "s", "expression": "u >= 'medium'"}]
    for request in both_ways({"s": ["high", "low"]}, **ordered, derive=steps):
        assert_close(ask("/predict", **request)["predictions"]["estimate"], [REST, 2.5])
    for request in both_ways({"s": ["grave"]}, data=data, formula="y ~ s", derive=derive):
        assert "unseen_value" in warning_codes(ask("/predict", **request))
    since = [{"name": "t", "expression": "t - as.Date('2024-03-01')"}]
    for request in both_ways({"t": [3]}, data=data, formula="y ~ t", derive=since):
        assert refusal("/predict", **request)["column"] == "t"


def test_the_response_of_an_inverse_prediction_keeps_the_order_of_levels():
    data = SEVERITY["data"] | {"x": [2 * y + (10 if row > 2 else 0) for row, y in enumerate(Y)]}
    request = SEVERITY | {"data": data, "formula": "I(y + 5 * (s >= 'medium')) ~ x"}
    for sent in both_ways({"y": [3, 3], "s": ["low", "high"]}, **request):
        found = ask("/predict", **sent, inverse={"solve_for": "x"})["inverse"]
        assert_close(found["estimate"], [6, 16])


@pytest.mark.parametrize(("trained", "term"), [([0, 1], "I(k == 1)"), ([False, True], "I(k == TRUE)")])
def test_text_for_numbers_or_logicals_is_pointed_out(trained, term):
    for request in both_ways({"k": ["yes", "no"]}, data={"k": trained * 2, "y": Y[:4]}, formula=f"y ~ {term}"):
        assert "unseen_value" in warning_codes(ask("/predict", **request))


@pytest.mark.parametrize("term", ["g", "I(g == 'TRUE')"])
def test_true_alone_is_the_level_that_it_was_among_other_words(term):
    data = {"y": Y, "g": ["TRUE"] * 3 + ["FALSE", "Unknown"] * 3}
    for request in both_ways({"g": ["TRUE"]}, data=data, formula=f"y ~ {term}"):
        answer = ask("/predict", **request)
        assert_close(answer["predictions"]["estimate"], [LOW])
        assert not answer["warnings"]


def test_a_model_with_long_products_of_zeros_is_read_again():
    data = {"a": list("AAAAABBBCC"), "b": list("qprrqpprpr"), "x": [8, 1, 5, 5, 5, 1, 7, 3, 4, 4], "y": [*Y, 4]}
    direct, saved = both_ways(data, data=data, formula="y ~ a * b * x")
    wanted = ask("/predict", **direct)["predictions"]["estimate"]
    assert_close(ask("/predict", **saved)["predictions"]["estimate"], wanted)
    stored = json.loads(json.dumps(saved["model"]).replace('"0"', '"0E-1000098"'))
    assert stored.pop("checksum") and "0E-1000098" in stored["triangle"][-1]
    assert_close(ask("/predict", model=stored, new_data=data)["predictions"]["estimate"], wanted)
