FURTHER_METHODS = [name for name in CONFIG.methods if name not in preprint.METHODS]


rule run_experiment:
    """Run one experiment of the audit."""
    input:
        lambda wildcards: code(f"audit.{wildcards.name}"),
        lambda wildcards: sources.of_methods(*methods_of(wildcards)),
        kernels=KERNELS,
    output:
        "results/audit/{name}.csv",
    log:
        "results/logs/run_experiment/{name}.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=sizes.memory(10**7, arrays=5),
        runtime=sizes.minutes(30),
    params:
        methods=methods_of,
    script:
        "../scripts/run_experiment.py"


rule judge_claims:
    """Give each claim of the paper its verdict."""
    input:
        code("claims"),
        tables=expand(
            "results/audit/{name}.csv",
            name=["integrands", "baseline", "first_slope", "cost"],
        ),
    output:
        "results/claims.csv",
    log:
        "results/logs/judge_claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/judge_claims.py"
