rule compile_kernels:
    """Compile the library once. Each later job takes a private copy of the cache."""
    input:
        code("kernels"),
    output:
        directory(KERNELS),
    log:
        "results/logs/compile_kernels.log",
    priority: 3
    conda:
        ENVIRONMENT
    resources:
        mem_mb=sizes.memory(),
        runtime=sizes.minutes(),
    script:
        "../scripts/compile_kernels.py"


rule run_sweep:
    """Run one method on one example with every stepper, N and n."""
    input:
        code("sweep"),
        lambda wildcards: sources.of_methods(wildcards.method),
        kernels=KERNELS,
        references="results/references/{case}.npz",
    output:
        "results/sweep/{case}/{method}.csv",
    log:
        "results/logs/run_sweep/{case}/{method}.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=sizes.memory(max(CONFIG.samples)),
        runtime=sizes.minutes(
            sizes.sweep_seconds(len(CONFIG.steppers) + 1, CONFIG.nodes, CONFIG.samples)
        ),
    params:
        example=example_of,
        steppers=CONFIG.steppers,
        nodes=CONFIG.nodes,
        samples=CONFIG.samples,
    script:
        "../scripts/run_sweep.py"


rule trace_curves:
    """Keep the relative error against t for one example, thinned for drawing."""
    input:
        code("curves"),
        sources.of_methods(*CONFIG.methods),
        kernels=KERNELS,
        references="results/references/{case}.npz",
    output:
        "results/curves/{case}.csv",
    log:
        "results/logs/trace_curves/{case}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=sizes.memory(max(CONFIG.samples)),
        runtime=sizes.minutes(
            sizes.sweep_seconds(len(CONFIG.methods), [NODES], CONFIG.samples)
        ),
    params:
        example=example_of,
        methods=CONFIG.methods,
        stepper=STEPPER,
        nodes=NODES,
        samples=CONFIG.samples,
    script:
        "../scripts/trace_curves.py"


rule collect_errors:
    """Join the sweep's parts. Timings go apart, so that the errors repeat byte for byte."""
    input:
        code("provenance", "storage"),
        parts=expand(
            "results/sweep/{case}/{method}.csv", case=CASES, method=CONFIG.methods
        ),
    output:
        errors="results/errors.csv",
        timings="results/timings.csv",
        provenance="results/provenance.json",
    log:
        "results/logs/collect_errors.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        config=CONFIG.model_dump(),
    script:
        "../scripts/collect_errors.py"
