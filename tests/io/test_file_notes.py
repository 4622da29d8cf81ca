import pytest

from tempoclust import notes
from tempoclust.io.formats.detection import open_tables
from tempoclust.io.notes import file_notes
from tempoclust.io.reader import read_with_notes
from tempoclust.settings import Settings


def test_many_notes_of_one_code_are_cut_short(write):
    tables = []
    for name in "abcde":
        path = write(name, f"Run {name} of the lab", "gene|0h|1h|2h", "g|1|2|3", "h|4|5|7")
        tables += open_tables(path, [], Settings())
        tables[-1].label = name
    assert [note.code for note in file_notes(tables[:4])] == ["titles"] * 4
    *_, last = shown = file_notes(tables)
    assert len(shown) == 3
    assert str(last).startswith("'c': ")
    assert str(last).endswith("'Run c of the lab'. Other files are alike.")


@pytest.mark.parametrize(
    ("interface", "spelled"),
    [("command", "--id-column tx"), ("config", "id_column: tx"), ("python", "id_column='tx'")],
)
def test_a_remedy_is_spelled_for_its_interface(write, monkeypatch, interface, spelled):
    monkeypatch.setattr(notes, "_interface", interface)
    path = write("t.tsv", "tx|gene_id|0h|1h|2h", "a|g|1|2|3", "b|g|4|5|7")
    assert f"To keep them apart, give {spelled}." in " ".join(map(str, read_with_notes(path).notes))
