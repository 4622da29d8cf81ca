# Every study and case, on the smallest grid that still exercises it.
datasets: {}
benchmark:
  ssc_search: {sets: 1}
  ssc_one_cluster: {sets: 1, sizes: [10]}
  spellman_phases: {seeds: [0]}
  ssc_bands: {sets: 2}
  filter_nulls: {sets: 2, genes: 200}
  caged_fibroblasts: {genes: 30}
  caged_large: {genes: 300}
papers:
  ramoni2002:
    fragility: {draws: 2}
