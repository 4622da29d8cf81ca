# One block for each data set. config/README.md has every key.
datasets:
  toy:
    title: Toy example
    expression: resources/toy/expression.tsv
    samples: resources/toy/samples.tsv
