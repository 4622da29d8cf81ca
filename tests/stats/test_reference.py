import pytest

from tempoclust import InputError
from tempoclust.controls import choose_reference, reference_first


@pytest.mark.parametrize(
    "names",
    [
        ["WT", "BMALKO", "PerDKO"],
        ["control", "Ume6_depleted", "all"],
        ["wild-type", "atf21"],
        ["DMSO", "Dex"],
        ["Vehicle_1", "Drug_1"],
        ["untreated", "treated"],
        ["non-infected", "infected"],
        ["siCtrl", "siBRCA"],
        ["WT_mock", "KO_mock", "WT_flu", "KO_flu"],
        ["wt", "wt_heat"],
        ["LiverWT", "LiverKO"],
        ["Col-0", "abi1"],
        ["0 uM", "0.5 uM", "10 uM"],
        ["negative control", "a positive control"],
    ],
)
def test_the_condition_named_like_a_control_is_the_reference(names):
    for order in (names, names[::-1]):
        assert choose_reference(order)[:2] == (names[0], "named like a control")


@pytest.mark.parametrize(
    "names", [["cold", "Growth", "newt"], ["0.2g_per_l", "2g_per_l"], ["5uM", "10uM"], ["b", "all"]]
)
def test_without_a_control_it_is_the_first_by_name(names):
    chosen = choose_reference(names[::-1])
    assert chosen[:2] == (names[0], "first by name")
    assert "reference=" in chosen.note.remedy


def test_the_users_reference_wins_and_a_mistyped_one_is_refused():
    assert choose_reference(["wt", "mut"], "mut")[:2] == ("mut", "given")
    with pytest.raises(InputError, match="Did you mean 'mut'"):
        choose_reference(["wt", "mut"], "Mut")
    assert reference_first(["b", "a", "wt", "b"], "wt") == ["wt", "b", "a"]
