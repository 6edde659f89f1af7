NOTEBOOKS = expand("results/notebooks/{name}.html", name=["sweep", "claims", "library"])
ARTICLE = ["results/paper.pdf"] if shutil.which("latexmk") else []
AUDIT_TABLES = expand("results/audit/{name}.csv", name=audit.EXPERIMENTS)


rule write_numbers:
    """Write each measured number that the article's text quotes, as a macro."""
    input:
        code("numbers"),
        tables=[*AUDIT_TABLES, "results/claims.csv"],
    output:
        "results/numbers.tex",
    log:
        "results/logs/write_numbers.log",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/write_numbers.py"


rule build_article:
    input:
        code("article"),
        EXHIBIT_FILES,
        sources=sorted([*HOME.glob("paper/*.tex"), *HOME.glob("paper/*.bib")]),
        numbers="results/numbers.tex",
    output:
        "results/paper.pdf",
    log:
        "results/logs/build_article.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        exhibits=[asdict(exhibit) for exhibit in EXHIBITS.values()],
    script:
        "../scripts/build_article.py"


rule execute_notebook:
    input:
        code("notebooks", "results"),
        "results/errors.csv",
        "results/claims.csv",
        "results/audit/surprises.csv",
        notebook=HOME / "notebooks" / "{name}.ipynb",
        kernels=KERNELS,
    output:
        "results/notebooks/{name}.html",
    log:
        "results/logs/execute_notebook/{name}.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=sizes.memory(10**7),
        runtime=sizes.minutes(30),
    script:
        "../scripts/execute_notebook.py"


rule compare_expected:
    """Compare the sweep with the expected errors. It runs last, so a failure costs no output."""
    input:
        code("summary"),
        EXHIBIT_FILES,
        NOTEBOOKS,
        ARTICLE,
        "results/numbers.tex",
        errors="results/errors.csv",
        claims="results/claims.csv",
        expected=HOME / "workflow" / "expected" / "errors.csv",
    output:
        SUMMARY,
    log:
        "results/logs/compare_expected.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        skipped=[exhibit.name for exhibit in EXHIBITS.values() if exhibit.lacks],
        article=ARTICLE,
    script:
        "../scripts/compare_expected.py"
