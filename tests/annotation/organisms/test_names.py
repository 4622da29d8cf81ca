import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.organisms import FLY, OBO, gaf, gene_info, table, uniprot
from tempoclust import InputError
from tempoclust.annotation.enrichment import mismatch
from tempoclust.annotation.files.annotations import read_annotations
from tempoclust.annotation.genesets import GeneSets
from tempoclust.annotation.organisms.cache import fetch_organism
from tempoclust.annotation.organisms.gene_sets import organism_gene_sets, through_names
from tempoclust.annotation.organisms.matching import gene_names, match_genes
from tempoclust.annotation.organisms.products import read_products
from tempoclust.annotation.organisms.providers import ORGANISMS
from tempoclust.io.name_columns import names_column

IMMUNE, GROWTH = {"GO:1", "GO:2"}, {"GO:3"}


@pytest.fixture
def files_of(tmp_path, monkeypatch):
    """Fetch an organism from a mirror of its GAF, table of genes and table of proteins."""
    monkeypatch.setenv("TEMPOCLUST_DATA", str(tmp_path))

    def files_of(name, *contents):
        for source, content in zip(ORGANISMS[name].sources, [OBO, *contents], strict=False):
            data = content if isinstance(content, bytes) else content.encode()
            (tmp_path / source.names[0]).write_bytes(data)
        return fetch_organism(name, tmp_path / "cache")

    return files_of


@pytest.fixture
def human(files_of):
    return files_of(
        "human",
        gaf(
            ("UniProtKB", "P00001", "IMM1", "GO:2", "OLD1|BOTH"),
            ("UniProtKB", "P00002", "GRO2", "GO:3", "BOTH|IMM1"),
            ("UniProtKB", "P00003", "TWIN1", "GO:2", "TWIN2"),
            ("UniProtKB", "P00004", "TWIN1", "GO:3", ""),
        ),
        gene_info(
            (7001, "IMM1", "-", "OLD1", "MIM:7002|HGNC:HGNC:5|Ensembl:ENSG01"),
            (7002, "GRO2", "-", "-", "Ensembl:ENSG02|Ensembl:ENSG09"),
            (7003, "TWIN1", "-", "-", "Ensembl:ENSG03|Ensembl:ENSG09"),
            (7004, "TWIN2", "-", "-", "Ensembl:ENSG04"),
            (7005, "LOC7005", "-", "-", "Ensembl:ENSG01"),
            (7006, "ND9", "-", "-", "Ensembl:ENSG06", "MT-ND9"),
            (3, "LOW", "-", "-", "-"),
        ),
        uniprot(
            ("P00003", "TWIN_HUMAN", "TWIN1; TWIN2", "", "", "7003;7004;"),
            ("A0A000AAA1", "A0A000AAA1_HUMAN", "FORMER", "", "", "7002;"),
            ("P00001", "IMM_HUMAN", "IMM1", "", "", "7001;"),
        ),
    )


HUMAN = {
    "IMM1": [
        *("IMM1", "imm1", " IMM1 ", "ENSG01", "ENSG01.12", "ensg01", "ENSG01.2_PAR_Y", "7001"),
        *("7001.0", "HGNC:5", "P00001", "P00001-2", "sp|P00001|IMM_HUMAN", "IMM_HUMAN"),
        *("ENSG01|X", "X_ENSG01", "X|7001", "LOC7001", "Q99999;P00001", "P00001;P00001-2"),
    ],
    "GRO2": ["7002", "A0A000AAA1", "UniProtKB:P00002"],
    "GRO2;IMM1": ["P00002;P00001", "GRO2 /// IMM1"],
    "MT-ND9": ["ENSG06", "7006"],
    "": [
        "",
        ";",
        "5",
        "BOTH",
        "ENSG09",
        "ENSG011",
        "IMM1-2",
        "IMM1.1",
        "REV__P00001",
        "CON__P00001",
    ],
}


def test_every_kind_of_id_reaches_the_symbol_alone_or_among_others(human):
    wanted = {one: symbol for symbol, ids in HUMAN.items() for one in ids}
    assert dict(zip(wanted, gene_names(wanted, human), strict=True)) == wanted
    assert {one: gene_names([one], human)[0] for one in wanted} == wanted


@given(st.lists(st.sampled_from([*HUMAN["IMM1"], *HUMAN[""], "OLD1"]) | st.text(max_size=8)))
def test_the_order_of_ids_does_not_matter(human, ids):
    forward, backward = match_genes(ids, human), match_genes(ids[::-1], human)
    assert (forward.symbols, forward.notes) == (backward.symbols[::-1], backward.notes)


def test_what_is_less_than_certain_is_noted(human):
    assert match_genes(["IMM1", "ENSG02"], human).notes == []
    matches = match_genes(["OLD1", "Gro2", "BOTH"], human)
    assert matches.symbols == ["IMM1", "GRO2", ""]
    endings = [note.partition(": ")[2] for note in matches.notes]
    assert endings == [f"1, such as '{one}'." for one in ("OLD1 as IMM1", "Gro2 as GRO2", "BOTH")]


def test_a_synonym_does_not_name_a_gene_that_the_table_already_has(human):
    assert gene_names(["OLD1", "IMM1"], human) == ["", "IMM1"]


def test_row_numbers_are_not_entrez_ids(human):
    assert gene_names(["3", "7001", "7002", "7003", "7004"], human)[0] == "LOW"
    matches = match_genes(map(str, range(1, 9)), human)
    assert set(matches.symbols) == {""}
    assert "row numbers" in matches.notes[0]


def test_gene_sets_by_id_table_and_name(human):
    ids = ["ENSG01.3", "P00002;P00001", "probe", "7002", "ENSG03", "ENSG04", "ENSG06", "other"]
    names = ["", "", "Imm1;GRO2", "IMM1", None, float("nan"), "NA", "BOTH"]
    sets = organism_gene_sets(ids, human, names)
    assert sets.terms(ids) == [
        IMMUNE,
        GROWTH,
        IMMUNE,
        GROWTH,
        IMMUNE | GROWTH,
        IMMUNE,
        set(),
        set(),
    ]
    assert sets.names["GO:2"] == "immune response"
    assert "Genes that were found by their names, not their ids: 1." in sets.notes


def test_ids_of_another_organism_are_warned_of(human):
    ids = [f"FBgn{n}" for n in range(20)]
    assert "theirs like 'P00002'" in mismatch(ids, organism_gene_sets(ids, human))


def test_the_fly_with_and_without_its_tables(files_of):
    ids = ["FBgn01", "CG2", "30001", "FBgn03", "Q9VA01"]
    assert gene_names(ids, files_of("fly", FLY["DROME-mod.gaf.gz"])) == ["Imm", "gro", "", "", ""]
    files = files_of("fly", *list(FLY.values())[1:])
    assert gene_names(ids, files) == ["Imm", "gro", "Imm", "bare", "Imm"]
    assert gene_names(["IMM"], files) == ["gro"]  # Letter case tells the fly's genes apart.
    assert organism_gene_sets(ids, files).terms(ids) == [IMMUNE, GROWTH, IMMUNE, set(), IMMUNE]


@pytest.mark.parametrize(
    ("organism", "product", "gene", "ids"),
    [
        ("mouse", ("MGI", "MGI:9", ""), ("-", "MGI:MGI:9|Ensembl:ENSMUSG1"), "MGI:9 ENSMUSG1.2"),
        ("rat", ("RGD", "9", ""), ("-", "RGD:9|Ensembl:ENSRNOG1"), "RGD:9 ENSRNOG1"),
        ("zebrafish", ("ZFIN", "ZDB-GENE-1-2", ""), ("-", "ZFIN:ZDB-GENE-1-2"), "ZDB-GENE-1-2"),
        ("worm", ("WB", "WBGene1", ""), ("CELE_ZK1.5", "WormBase:WBGene1"), "ZK1.5 ZK1.5a.1"),
        ("yeast", ("SGD", "S01", ""), ("YAL001C", "SGD:S01"), "YAL001C YAL001C_mRNA SGD:S01"),
        ("arabidopsis", ("AGI", "AT1G00001", ""), ("AT1G00001", "-"), "At1g00001 AT1G00001.2"),
        ("ecoli", ("UniProtKB", "P0A001", "b01|JW1"), ("b01", "ECOCYC:EG1"), "gene-b01 EG1 P0A001"),
    ],
)
def test_the_ids_of_each_database(files_of, organism, product, gene, ids):
    """The GAF has another symbol than the table, so only ids can join them."""
    annotations = gaf((*product[:2], "former", "GO:2", product[2]))
    files = files_of(organism, annotations, gene_info((7001, "abc", gene[0], "-", gene[1])))
    ids = [*ids.split(), "7001"]
    assert set(gene_names(ids, files)) == {"abc"}
    others = ["9", "ZK1.50", "ZK1", "YAL001C-A"]
    sets = organism_gene_sets(ids + others, files)
    assert sets.terms(ids + others) == [IMMUNE] * len(ids) + [set()] * len(others)


def test_fission_yeast_has_its_entrez_ids_from_uniprot(files_of):
    headings = ["gene_systematic_id", "gene_name", "external_id", "synonyms"]
    files = files_of(
        "pombe",
        gaf(("PomBase", "SPAC1.01", "imm1", "GO:2", "")),
        table(headings, ("SPAC1.01", "imm1", "Q00001", "a1,a2"), ("SPAC1.02c", "", "", "")),
        uniprot(("Q00001", "IMM1_SCHPO", "", "", "SPAC1.01", "2500001;")),
    )
    assert set(gene_names(["SPAC1.01.1", "Q00001", "2500001"], files)) == {"imm1"}
    assert gene_names(["a2", "SPAC1.02C", "SPAC1.01c"], files) == ["imm1", "SPAC1.02c", ""]


def test_two_genes_of_one_symbol_stay_two(files_of):
    files = files_of(
        "arabidopsis",
        gaf(("AGI", "AT1G00001", "PAP", "GO:2", ""), ("AGI", "AT1G00002", "PAP", "GO:3", "")),
    )
    ids = ["AT1G00001", "AT1G00002", "PAP"]
    assert gene_names(ids, files) == ["PAP"] * 3
    assert organism_gene_sets(ids, files).terms(ids) == [IMMUNE, GROWTH, set()]


def test_isoforms_and_proteins_in_a_gaf_belong_to_their_gene(files_of):
    genes = [("WB", f"WBGene{n}", f"abc-{n}", "GO:2", "") for n in range(3)]
    isoforms = [("WB", f"F1.2{letter}", "abc-1", "GO:3", "") for letter in "ab"]
    files = files_of("worm", gaf(*genes, *isoforms, ("UniProtKB", "Q00001", "abc-2", "GO:3", "")))
    ids = ["abc-0", "abc-1", "WBGene1", "WBGene2"]
    assert organism_gene_sets(ids, files).terms(ids) == [IMMUNE, *[IMMUNE | GROWTH] * 3]


def test_a_number_among_names_is_no_entrez_id(human):
    assert organism_gene_sets(["probe"], human, ["7001"]).find("probe") is None


def test_a_table_of_another_layout_is_refused(files_of):
    files = files_of("fly", FLY["DROME-mod.gaf.gz"], "#tax_id\tGeneID\tName\n1\t2\tx\n")
    with pytest.raises(InputError, match="there is no column 'Symbol'"):
        gene_names(["x"], files)


def test_any_gene_sets_through_names():
    sets = GeneSets({"A": {"x"}, "B": {"y"}, "NA": {"z"}}, {"alias": "B"})
    ids = ["e1", "B", "e3", "e4", "e5"]
    found = through_names(sets, ids, ["A;B", "A", "alias", "NA", "a"])
    assert found.terms(ids) == [{"x"}, {"y"}, {"y"}, set(), set()]
    assert sets.find("e1") is None


SYMBOLS = ["Tp53", "Actb", "", "NA", "mt-Co1", "H2-K1;H2-D1", "ENSMUSG00000000001"]
DESCRIPTIONS = ["tumor protein p53", "actin, beta", "Cytochrome C Oxidase", "kinase"]


@pytest.mark.parametrize(
    "heading",
    [
        *("gene_name", "Symbol", "Gene names", "external_gene_name", "Gene.Symbol", "PG.Genes"),
        *("hgnc_symbol", "gene_short_name", "Gene Names (primary)", "Name", "Description"),
    ],
)
def test_a_column_of_names_needs_both_heading_and_cells(heading):
    assert names_column({"biotype": ["lncRNA"], heading: SYMBOLS, "sample": SYMBOLS}) == heading
    for cells in (DESCRIPTIONS, ["chr1:5-90", "2L:7..80"], ["ENSG00000000003"], ["", "NA"], ["7"]):
        assert names_column({heading: cells}) is None


def test_the_best_column_of_names():
    assert names_column({"Name": SYMBOLS, "GENENAME": DESCRIPTIONS, "SYMBOL": SYMBOLS}) == "SYMBOL"
    assert names_column({"Gene Names": ["TP53 P53", "ACTB", "Sod1 Sod-1"]}) == "Gene Names"
    assert names_column({"Description": ["kinase", "transporter", "unknown"]}) is None


@pytest.mark.parametrize(
    ("organism", "known"),
    [("fly", {"FBgn0014018": "Rel", "CG12763": "DptA"}), ("worm", {"Y110A7A.10": "aap-1"})],
)
def test_real_annotations_are_read_as_by_the_general_reader(mirror, tmp_path, organism, known):
    files = fetch_organism(organism, tmp_path)
    assert gene_names(known, files) == list(known.values())
    general, ours = (read(files.paths["annotations"]) for read in (read_annotations, read_products))
    assert len(ours.by_id) > 10_000
    assert all(general.terms_of[key] == product.terms for key, product in ours.by_id.items())
    assert (ours.namespaces, ours.notes) == (general.namespaces, general.notes)
