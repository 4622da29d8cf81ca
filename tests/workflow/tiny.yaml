# Every study and case, on the smallest grid that still exercises it.
datasets: {}
benchmark:
  ssc_search: {sets: 1}
  ssc_one_cluster: {sets: 1, sizes: [10]}
  spellman_phases: {seeds: [0]}
  ssc_bands: {sets: 2}
  filter_nulls: {sets: 2, genes: 200}
