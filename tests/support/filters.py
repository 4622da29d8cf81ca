"""Press everything in a report that lists genes, and hold each list against the tables."""

import re

import tempoclust as tc

# Catches what the page's own button copies.
COPIED = """async () => {
  let text = "";
  navigator.clipboard.writeText = async (copied) => { text = copied; };
  document.querySelector("#copy-listed").click();
  return text;
}"""


def genes_of(group, result):
    genes, differences, rhythms = result.genes, result.differences, result.rhythms
    if match := re.fullmatch(r"(\S+) (\d+)", group):
        word, is_rhythm = match[1], match[1].startswith("rhythm")
        rows = rhythms if is_rhythm else differences
        rows = rows[rows["condition"] == rows["condition"].unique()[int(match[2])]]
        if word in ("rhythmic", "differs"):
            return rows["gene"][rows["fdr"] <= result.settings["fdr"]]
        return rows["gene"][rows["change" if is_rhythm else "pattern"] == word.split("-")[-1]]
    if re.fullmatch(r"D\d+", group):
        return differences["gene"][differences["cluster"].eq(int(group[1:])).fillna(False)]
    column = "cluster" if group.isdigit() else "subcluster" if group[:1].isdigit() else "status"
    return genes["gene"][(genes[column].astype(str) == group) | (group == "")]


def listed_wrongly(page, folder):
    """Return how many lists were tried, and the names of the wrong ones."""
    result, outcomes = tc.load(folder), {}
    probability = result.genes.set_index("gene")["probability"]

    def check(name, expected, label=None):
        is_right = sorted(page.evaluate(COPIED).splitlines()) == sorted(expected)
        outcomes[name] = is_right and (
            label is None or int(re.sub(r"\D", "", label)) == len(expected)
        )

    for button in page.locator("[data-group], [data-list]").element_handles():
        group = button.evaluate("b => b.dataset.group ?? b.closest('.card').dataset.cluster")
        button.dispatch_event("click")
        check(f"the number of {group}", genes_of(group, result), button.text_content())
    options = "all => all.map(option => [option.value, option.text])"
    for group, text in page.locator("#group option").evaluate_all(options):
        page.select_option("#group", group)
        expected, count = genes_of(group, result), re.search(r"\([\d,]+\)$", text)
        for least in (0, 0.8, 0.995):
            page.fill("#least", str(least))
            sure = expected[(probability[expected] >= least).to_numpy()] if least else expected
            check(f"{group} from {least}", sure, count[0] if count and not least else None)
    return len(outcomes), [name for name, is_right in outcomes.items() if not is_right]
