import random
from fractions import Fraction

import pytest
from hypothesis import settings

from gsp_fast.model.expressions import parse_expression


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("completion", [10, 15, 20, 30]),
        ("flow^2", [64, 169, 324, 784]),
        ("500*late + 20*Tardiness", [0, 0, 600, 800]),
        ("1e+1 * tardiness ** 2", [0, 0, 250, 2250]),
        ("0.1*steps 10:5 20:50", [0, Fraction(1, 2), Fraction(1, 2), 5]),
        ("linear 12:1 20:9", [1, 4, 9, 19]),
        ("linear 12 : 7", [7, 7, 7, 7]),
    ],
)
def test_values_with_release_2_and_due_15(text, values):
    assert [parse_expression(text).at(time, 2, 15) for time in (10, 15, 20, 30)] == values


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("", "terms joined"),
        ("late +", "terms joined"),
        ("tardyness", "did you mean 'tardiness'"),
        ("late*5", "goes in front"),
        ("-1*late", "negative"),
        ("flow^9", "limits"),
        ("flow^0", "limits"),
        ("steps 1:5 2:4", "falls from 5 at time 1 to 4 at time 2"),
        ("linear 2:1 2:3", "rising"),
        ("steps 1", "time:value"),
        ("1e99*late", "limit"),
        pytest.param("late+" * 30_000, "100,000 characters", id="long"),
    ],
)
def test_faults_are_explained(text, phrase):
    with pytest.raises(ValueError, match=phrase):
        parse_expression(text)


TERMS = ["completion", "2*flow", "tardiness^1.5", "late", "steps 1:2 3:4", "linear -1:0 2:5"]
NOISE = [*"+*^:.-/ e(09\n\0٣", "1e400", "nan", "late", "9" * 400]


def test_fuzzed_text_is_refused_or_never_falls():
    rng, outcomes = random.Random(0), set()
    for _ in range(50 * settings.default.max_examples):
        letters = list("+".join(rng.choices(TERMS, k=rng.randint(1, 3))))
        at = rng.randrange(len(letters))
        letters[at : at + rng.randint(0, 2)] = rng.choices(NOISE, k=rng.randint(0, 2))
        try:
            cost = parse_expression("".join(letters))
        except ValueError:
            outcomes.add("refused")
            continue
        outcomes.add("read")
        values = [0, *(cost.at(time, 1, 2) for time in (1, 2, Fraction(5, 2), 4, 10**20))]
        assert values == sorted(values)
    assert outcomes == {"read", "refused"}
