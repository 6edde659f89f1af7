EXHIBITS = catalogue.exhibits(CONFIG)
MADE = [exhibit for exhibit in EXHIBITS.values() if not exhibit.lacks]
EXHIBIT_FILES = [f"results/{exhibit.file}" for exhibit in MADE]


rule draw_figure:
    input:
        exhibit_inputs,
        Path(sources.__file__).with_name("figures") / "matplotlibrc",
    output:
        "results/figures/{name}.pdf",
        reported("results/figures/{name}.png", "figure"),
    log:
        "results/logs/draw_figure/{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        exhibit=lambda wildcards: asdict(exhibit_of(wildcards)),
        caption=lambda wildcards: markup.to_rst(exhibit_of(wildcards).caption),
    script:
        "../scripts/draw_figure.py"


rule write_table:
    input:
        exhibit_inputs,
    output:
        latex="results/tables/{name}.tex",
        html=reported("results/tables/{name}.html", "table"),
    log:
        "results/logs/write_table/{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        exhibit=lambda wildcards: asdict(exhibit_of(wildcards)),
        caption=lambda wildcards: markup.to_rst(exhibit_of(wildcards).caption),
    script:
        "../scripts/write_table.py"
