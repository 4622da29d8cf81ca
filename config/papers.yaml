# The grids and seeds of the studies. A config of your own can replace any of these values.
benchmark:
  ssc_search: {seed: 1000, sets: 10}
  ssc_one_cluster: {seed: 1000, sets: 5, sizes: [50, 150]}
  spellman_phases: {seeds: [0, 1, 2]}
  ssc_bands: {seed: 2000, sets: 200}
  filter_nulls: {seed: 3000, sets: 100, genes: 4000}
