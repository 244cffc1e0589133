"""A flag that is given twice."""

import pytest

from experiments.commands.parser import Parser

pytestmark = pytest.mark.filterwarnings("error")


def parse(words):
    parser = Parser()
    parser.add_argument("files", nargs="*")
    parser.add_argument("--look", type=float)
    parser.add_argument("--calibrate", action="append")
    return parser.parse_intermixed_args(words.split())


def test_the_last_value_wins_with_a_warning():
    with pytest.warns(UserWarning, match="--look 30 is used, and not 45"):
        assert parse("--look 45 x --look=30").look == 30


def test_equal_values_and_repeatable_flags_do_not_warn():
    assert parse("--look 10 --look 1e1 --calibrate a --calibrate b").calibrate == ["a", "b"]
