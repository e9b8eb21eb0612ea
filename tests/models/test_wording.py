"""Every finding has a sentence, every sentence a finding, and no English lies outside wording/."""

import ast
import datetime
import re
from pathlib import Path
from string import Formatter

import pytest

import propwatch_models
from propwatch_models.findings import Finding
from propwatch_models.wording import phrases, sentences
from propwatch_models.wording.sentences import SENTENCES, TERMS, say

MODELS = Path(propwatch_models.__file__).parent
TREES = {
    path.relative_to(MODELS).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for path in MODELS.rglob("*.py")
}
# Reasons for refusing a profile or a row, and tables that only a reader of the code sees.
NOT_SENTENCES = ("profile/", "engine/plausibility.py", "readings.py", "trends/fit/priors.py")


def findings_made():
    """Each code that the models can give, with the names of its figures."""
    for tree in TREES.values():
        for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
            if getattr(call.func, "id", None) == "Finding":
                codes = set(_choices(call.args[0], tree))
                assert codes, f"line {call.lineno}: write the code out, so that it can be checked"
                yield from ((code, {keyword.arg for keyword in call.keywords}) for code in codes)


def _choices(node, tree):
    if isinstance(node, ast.Name):
        assignments = (a for a in ast.walk(tree) if isinstance(a, ast.Assign))
        node = next((a.value for a in assignments if ast.unparse(a.targets[0]) == node.id), None)
    if isinstance(node, ast.IfExp):
        return [*_choices(node.body, tree), *_choices(node.orelse, tree)]
    return [node.value] if isinstance(node, ast.Constant) else []


def test_every_finding_has_a_sentence_and_gives_it_its_figures():
    for code, figures in findings_made():
        fields = {
            name.partition(".")[0] for _, name, *_ in Formatter().parse(SENTENCES[code]) if name
        }
        assert fields <= figures, code


def test_every_sentence_is_used_and_defined_once():
    assert SENTENCES.keys() == {code for code, _ in findings_made()}
    assert len(SENTENCES) == sum(len(topic.SENTENCES) for topic in sentences._TOPICS)
    assert len(TERMS) == sum(len(topic.TERMS) for topic in sentences._TOPICS)


def test_every_format_is_known():
    for template in SENTENCES.values():
        for spec in (spec for _, _, spec, _ in Formatter().parse(template) if spec):
            assert (
                spec in (*TERMS, "both") or "|" in spec or hasattr(phrases, spec) or format(1, spec)
            )


def test_no_sentence_lies_outside_wording():
    found = []
    for name, tree in TREES.items():
        if name.startswith(("wording/", *NOT_SENTENCES)):
            continue
        errors_and_docstrings = {
            inner
            for node in ast.walk(tree)
            if isinstance(node, ast.Raise)
            or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))
            for inner in ast.walk(node)
        }
        found += [
            f"{name}: {node.value}"
            for node in ast.walk(tree)
            if isinstance(node, ast.Constant)
            and node not in errors_and_docstrings
            and re.search(r"([a-z,']+ ){5}|[a-z]{2}\.( |$)", str(node.value))
        ]
    assert found == []


def test_users_text_stays_text():
    finding = Finding("sensor_fault", faults=("{0.__class__} {x}",))
    assert say(finding).startswith("{0.__class__} {x} Afterwards")


@pytest.mark.parametrize(("size_pct", "words"), [(2.54, "up by 2.5 %"), (-2.54, "down by 2.5 %")])
def test_a_sentence_takes_terms_signs_dates_and_other_findings(size_pct, words):
    drift = Finding(
        "sensor_drift",
        sensor="speed_log",
        size_pct=size_pct,
        reached_pct=4,
        onset=datetime.date(2025, 3, 9),
        then=Finding("fault_over"),
    )
    assert say(None, drift) == (
        f"The speed log drifted {words} a year against speed over the ground from about March "
        "2025, 4 % in all. The newest readings are not affected."
    )


@pytest.mark.parametrize(
    ("days", "words"), [(1, "a week"), (11, "2 weeks"), (87, "12 weeks"), (88, "3 months")]
)
def test_a_wait(days, words):
    assert phrases.wait(days) == words
