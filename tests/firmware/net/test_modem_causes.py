"""No raw code of a modem's reaches its owner."""

import pytest

from modems import module


@pytest.fixture(scope="module")
def explain():
    return module("causes").explain


@pytest.mark.parametrize(
    ("refusal", "cause"),
    [  # by the tables in SIMCom's SIM7080 manual, chapter 22
        ("+CMS ERROR: 21", "no credit"),
        ("+CMS ERROR: 8", "no credit, or the operator has barred"),
        ("+CMS ERROR: 500", "no credit, a wrong number"),
        ("+CMS ERROR: 10", "no credit, or the operator has barred"),
        ("+CME ERROR: 10", "no SIM"),
        ("+CMS ERROR: 50", "no SMS in this SIM's plan"),
        ("+CMS ERROR: 330", "no SMS service centre"),
        ("+CMS ERROR: 1", "wrong number"),
        ("+CMS ERROR: 311", "the SIM is locked"),
        ("+CMS ERROR: 331", "no network"),
        ("+CMS ERROR: 42", "the operator's network is busy"),
        ("+CMS ERROR: 999", "the modem or the operator refused the SMS (CMS 999)"),
        ("+CMS ERROR: unknown error", "the modem refused the SMS"),
        ("ERROR", "the modem refused the SMS"),
        ("the modem does not answer", "the modem does not answer"),
    ],
)
def test_a_refused_sms_is_explained(explain, refusal, cause):
    assert explain(OSError(refusal)).startswith(cause)


def test_every_code_gives_words_that_fit_an_alarm(explain):
    for refusal in (f"+{kind} ERROR: {code}" for kind in ("CMS", "CME") for code in range(800)):
        words = explain(OSError(refusal))
        assert len(words) <= 60 and "ERROR" not in words
