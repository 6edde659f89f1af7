"""The SLURM profile, against real daemons without an accounting database."""

SWEEP = (
    *("results/errors.csv", "--configfile", "config/miniature.yaml"),
    *("--config", "methods=[ya, cdr]", "paper_examples=[sine]"),
)


def test_a_sweep_recovers_from_a_cancelled_job_and_matches_a_local_run(slurm, reproduce, tmp_path):
    run = reproduce(
        "on the cluster",
        *SWEEP,
        *("--profile", "workflow/profiles/slurm"),
        *("--default-resources", "slurm_partition=chosen"),
        *("--slurm-status-command", "squeue", "--slurm-no-account"),
        *("--slurm-init-seconds-before-status-checks", "4", "--seconds-between-status-checks", "4"),
        env=slurm.env | {"NUMBA_DEBUG_CACHE": "1"},
    )

    def running_sweep():
        assert run.poll() is None, run.finish()[1]
        sweeps = (job for job in slurm.jobs() if "run_sweep" in job["comment"])
        return next((job for job in sweeps if job["state"] == "RUNNING"), None)

    victim = slurm.wait_until(running_sweep, "a sweep job to start", seconds=300)
    slurm.run("scancel", victim["id"])
    status, output = run.finish()
    assert status == 0, output

    jobs = slurm.jobs()
    cancelled, retried = (job for job in jobs if job["comment"] == victim["comment"])
    assert (cancelled["state"], retried["state"]) == ("CANCELLED", "COMPLETED")
    assert megabytes(retried["memory"]) > 1.9 * megabytes(cancelled["memory"])
    assert {(job["partition"], job["cpus"]) for job in jobs} == {("chosen", "1")}
    assert not any(job["minutes"] == "UNLIMITED" for job in jobs)
    # Kernels, references, two sweeps and the retry: collecting stayed local.
    assert len(jobs) == 5

    results = tmp_path / "on the cluster" / "results"
    logs = "".join(log.read_text() for log in results.glob("logs/run_sweep/*/*.log"))
    assert "[cache] data loaded" in logs
    assert "[cache] data saved" not in logs

    status, output = reproduce("local", *SWEEP).finish()
    assert status == 0, output
    errors = (results / "errors.csv").read_bytes()
    assert errors.count(b"\n") == 1 + 2 * 2 * 3 * 2
    assert errors == (tmp_path / "local" / "results" / "errors.csv").read_bytes()


def megabytes(text):
    return float(text[:-1]) * {"M": 1, "G": 1024}[text[-1]]
