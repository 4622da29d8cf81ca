rule download:
    output:
        f"{CHECKED}/{{file}}",
    log:
        "logs/download/{file}.log",
    wildcard_constraints:
        file=any_of(SOURCES),
    localrule: True
    conda:
        "../../envs/download.yaml"
    threads: 1
    resources:
        mem_mb=300,
    params:
        source=source_of,
        folder=downloads_folder,
    message:
        "Fetching {wildcards.file}"
    script:
        "../../scripts/download.py"
