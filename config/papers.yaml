# The grids and seeds of the studies. A config of your own can replace any of these values.
# Under `original`, paths put a paper's own data in place of a stand-in; see docs/papers.md.
papers:
  ramoni2002:
    fibroblasts:
      max_order: 3
      distances: [euclidean, correlation, lag_correlation, kullback_leibler]
      cuts: 10
      zoom: [29, 16] # The sizes of the two subtrees that Figure 3 shows.
    repeats:
      original: {labels: ""}
    fragility: {seed: 0, draws: 40}

benchmark:
  ssc_search: {seed: 1000, sets: 10}
  ssc_one_cluster: {seed: 1000, sets: 5, sizes: [50, 150]}
  spellman_phases: {seeds: [0, 1, 2]}
  ssc_bands: {seed: 2000, sets: 200}
  filter_nulls: {seed: 3000, sets: 100, genes: 4000}
  caged_fibroblasts: {genes: 517}
  caged_large: {seed: 4000, genes: 20000}
