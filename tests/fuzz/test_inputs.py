"""Whatever a file or a text holds, it gives finite numbers or a SrfuncError, and no other warning than srfunc's.

To search for longer, set SRFUNC_FUZZ_EXAMPLES. What a search finds goes into FOUND.
"""

import os
import re

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import fuzzing
from srfunc import SrfuncError, atoms, get_functional

KINDS = [*fuzzing.TEXTS, *fuzzing.FILES]
DIGITS = "9" * 5000  # more than int() takes
#: The kind, a pattern in its first sound text, and what replaces it.
FOUND = {
    "a slot of endless digits": ("replace", ".+", DIGITS),
    "a count of endless digits": ("xyz", "2", DIGITS),
    "an atom of endless digits": ("molden", r"(?<=\[GTO\]\n) +1", DIGITS),
    "a version of endless digits": ("curve", '(?<="version": )1', DIGITS),
    "an exponent that is scaled to 0": ("molden", r"(?<= s) +(\d+) +1.00", r" \1 1e-200"),
    "an exponent next to 0": ("fchk", r"(Primitive exponents.*\n) +\S+", r"\1 5e-324"),
    "a shell that runs on": ("mkl", r"(?m)^ +0\.6239.*\n", r"\g<0>" * 600),
    "a huge residual": ("curve", r'(?<="residual": )[^,]+', "-1e308"),
    "a huge scale": ("curve", r'(?<="scale": )[^,]+', "1e200"),
    "a tiny exponent": ("curve", r'(?<="exponents": \[)[^,]+', "5e-324"),
    "no correlation": ("curve", r'(?<="mu": "inf", ).*(?="residual")', '"ccsd":0,"triples":0,"basis_correction":0,'),
    "a system too long for a path": ("targets", "He", ">" * 5000),
    "a title of spaces": ("targets", "(?s).+", "a" + "\x85" * 20_000 + "b c"),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SRFUNC_BACKEND", "numpy")
        yield tmp_path_factory.mktemp("fuzz")


@pytest.mark.parametrize("kind", KINDS)
def test_the_sound_inputs_are_read(kind, folder):
    assert all(fuzzing.attempt(kind, text, folder) for text in fuzzing.sound(kind))


@pytest.mark.parametrize("examples", [20, pytest.param(200, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", KINDS)
def test_damaged_inputs_are_read_or_refused(kind, examples, folder):
    sound = fuzzing.sound(kind)

    @settings(max_examples=int(os.environ.get("SRFUNC_FUZZ_EXAMPLES", examples)), phases=[Phase.generate])
    @given(st.randoms(use_true_random=True))
    def attempt(random):
        fuzzing.attempt(kind, fuzzing.damaged(random.choice(sound), sound, random), folder)

    attempt()


@pytest.mark.parametrize(("kind", "pattern", "replacement"), FOUND.values(), ids=FOUND)
def test_what_fuzzing_found_is_refused(kind, pattern, replacement, folder):
    text, count = re.subn(pattern, replacement, fuzzing.sound(kind)[0], count=1)
    assert count and not fuzzing.attempt(kind, text, folder)


def test_a_saved_table_with_a_huge_weight_is_integrated_anew(folder):
    text = fuzzing.sound("table")[-1]
    assert fuzzing.attempt("table", text.replace(text.split()[-80], "1e308"), folder)


@pytest.mark.parametrize("filler", "1 a")
def test_a_long_run_in_a_wfn_file_takes_no_time(filler, folder):
    """A pattern that is tried from each of its characters would take hours."""
    text = fuzzing.sound("wfn")[0]
    assert fuzzing.attempt("wfn", filler * 50_000 + text, folder)
    assert not fuzzing.attempt("wfn", text.replace("\nEXPONENTS", "\n" + filler * 10**6 + "EXPONENTS", 1), folder)


@pytest.mark.parametrize("keyword", ["mu", "kappa", "threshold"])
def test_an_integer_beyond_the_floats(keyword):
    with pytest.raises(SrfuncError, match=keyword):
        get_functional("ityh-pbe-x", **{keyword: 10**400})


def test_a_path_with_a_null():
    with pytest.raises(SrfuncError, match="no name of a file"):
        atoms.load("./he\0.txt")
