$schema: https://json-schema.org/draft/2020-12/schema
title: The config of tempoclust
type: object
additionalProperties: false
properties:
  datasets:
    description: One block for each data set, under its name.
    type: [object, "null"]
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties: {$ref: "#/$defs/dataset"}
  alignments:
    description: One block for each alignment, under its name.
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties: {$ref: "#/$defs/alignment"}
  downloads:
    description: The folder in which downloads are kept.
    type: string
  papers:
    description: The settings of each study. Their keys are checked against config/papers.yaml.
    type: object
  benchmark:
    description: The settings of each case. Their keys are checked against config/papers.yaml.
    type: object

$defs:
  name:
    description: >-
      A name starts with a letter or digit, and has only those, ".", "-" and "_".
      "papers", "benchmark" and "alignments" are reserved.
    type: string
    pattern: "^[A-Za-z0-9][A-Za-z0-9._-]*$"
    not: {enum: [papers, benchmark, alignments, README.md]}

  side:
    description: "Give a data set's name, or {dataset: ..., condition: ...}."
    type: [string, object]
    additionalProperties: false
    required: [dataset]
    properties:
      dataset: {type: string}
      condition: {type: string}

  alignment:
    description: An alignment needs the keys "reference" and "query".
    type: object
    additionalProperties: false
    required: [reference, query]
    properties:
      reference: {$ref: "#/$defs/side"}
      query: {$ref: "#/$defs/side"}
      weights: {enum: [uniform, inverse-error]}
      min_overlap: {type: number, minimum: 0.05, maximum: 0.95}
      match_levels: {type: boolean}
      n_control_points: {type: [integer, "null"], minimum: 2}
      n_starts: {type: integer, minimum: 1}
      prefer: {enum: [overlap, error]}
      seed: {type: integer, minimum: 0}

  file:
    description: "Give a path, or {url: ..., sha256: ...}."
    type: [string, object]
    minLength: 1
    additionalProperties: false
    required: [url, sha256]
    properties:
      url:
        description: An address starts with https:// or http://.
        type: string
        pattern: "^https?://"
      sha256:
        description: A checksum has 64 hexadecimal digits. Put it in quotes.
        type: string
        pattern: "^[0-9a-fA-F]{64}$"

  names:
    type: array
    minItems: 1
    items:
      description: Put a name in quotes if YAML would read it as a number or as true or false.
      type: string

  dataset:
    description: A data set needs at least the key "expression".
    type: object
    additionalProperties: false
    required: [expression]
    properties:
      expression:
        if: {type: array}
        then: {minItems: 1, items: {$ref: "#/$defs/file"}}
        else: {$ref: "#/$defs/file"}
      samples: {$ref: "#/$defs/file"}
      keep_samples: {$ref: "#/$defs/names"}
      time_column: {type: string}
      condition_column:
        if: {type: array}
        then: {items: {type: string}}
        else: {type: string}
      id_column: {type: string}
      shared_start: {type: boolean}
      tx2gene: {$ref: "#/$defs/file"}
      keep_genes:
        if: {type: array}
        then: {$ref: "#/$defs/names"}
        else: {$ref: "#/$defs/file"}
      annotations:
        if: {type: array}
        then: {minItems: 1, items: {$ref: "#/$defs/file"}}
        else: {$ref: "#/$defs/file"}
      organism: {type: [string, integer]}
      reference:
        description: Put a name in quotes if YAML would read it as a number or as true or false.
        type: string
      min_fold: {type: number, minimum: 1}
      period:
        description: A period is a number in the unit of the times, or has a unit, as 24h.
        type: [number, string]
        exclusiveMinimum: 0
      mark: {$ref: "#/$defs/names"}
      ontology: {$ref: "#/$defs/file"}
      background: {enum: [expressed, annotated, measured, clustered]}
      title: {type: string}
      values: {enum: [auto, counts, linear, ratio, log, intensity, cq]}
      normalise: {enum: [auto, none, median, quantile]}
      control_genes:
        if: {type: array}
        then: {$ref: "#/$defs/names"}
        else: {$ref: "#/$defs/file"}
      log_base:
        description: The base of the logs is a number above 1, or e.
        if: {type: string}
        then: {const: e}
        else: {type: number, exclusiveMinimum: 1}
      drop_samples: {$ref: "#/$defs/names"}
      keep_failed: {type: boolean}
      filter: {enum: [auto, none, changing]}
      top: {type: [integer, "null"], minimum: 1}
      fdr: {type: number, minimum: 0, maximum: 1}
      min_count: {type: number, minimum: 0}
      min_observed: {type: number, minimum: 0, maximum: 1}
      standardise: {type: boolean}
      seed: {type: integer, minimum: 0}
      methods:
        # Names and settings are checked against the registry and each estimator's arguments.
        description: "Write each method with its settings, as in ssc: {max_clusters: 12} or ssc: {}."
        type: object
        minProperties: 1
        additionalProperties:
          description: "Write settings as keys and values, as in {max_clusters: 12}."
          type: [object, "null"]
          properties:
            grid:
              type: object
              additionalProperties:
                description: A grid lists each setting's values, each once.
                type: array
                minItems: 1
                uniqueItems: true
