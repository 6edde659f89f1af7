"""A real one-node SLURM on loopback, and the `drcaputo reproduce` command."""

import getpass
import os
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

PROGRAMS = ("mungekey", "munged", "slurmctld", "slurmd", "sbatch", "srun", "squeue", "scancel")

CONFIG = """\
ClusterName=local
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
MinJobAge=3600
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES
PartitionName=chosen Nodes=ALL
"""


class Slurm:
    """The daemons, which end with `stack`, and the environment in which clients find them."""

    def __init__(self, stack, path):
        # A socket's path must be short, and munged wants everyone able to reach it.
        self.home = home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        home.chmod(0o755)
        self.stack = stack
        config = home / "slurm.conf"
        host = socket.gethostname().partition(".")[0]
        config.write_text(
            CONFIG.format(host=host, ports=free_ports(2), user=getpass.getuser(), home=home)
        )
        for name in "state", "spool", "bin":
            (home / name).mkdir()
        # The job-step plugin drops SLURM_CONF before it calls srun.
        srun = home / "bin" / "srun"
        real = shlex.quote(shutil.which("srun", path=path))
        srun.write_text(f'#!/bin/sh\nSLURM_CONF={shlex.quote(str(config))} exec {real} "$@"\n')
        srun.chmod(0o755)
        # Inside someone's allocation, the inherited variables would speak of another cluster.
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(("SLURM_", "SBATCH_"))}
        self.env = inherited | {"SLURM_CONF": str(config), "PATH": f"{srun.parent}:{path}"}

    def start(self):
        self.run("mungekey", "--create", f"--keyfile={self.home}/munge.key")
        files = [f"--{kind}-file={self.home}/munge.{kind}" for kind in ("key", "pid", "seed")]
        self.daemon("munged", "--foreground", f"--socket={self.home}/munge.socket", *files)
        self.wait_until((self.home / "munge.socket").exists, "munged to start")
        self.daemon("slurmctld", "-D")
        self.daemon("slurmd", "-D")
        self.wait_until(lambda: "idle" in self.run("sinfo", "-ho", "%T"), "the node to be idle")
        self.stack.callback(self.drain)

    def run(self, *command):
        return subprocess.run(command, env=self.env, capture_output=True, text=True).stdout

    def daemon(self, *command):
        log = self.stack.enter_context((self.home / f"{command[0]}.log").open("w"))
        process = subprocess.Popen(command, env=self.env, stdout=log, stderr=log)
        self.stack.callback(stop, process)

    def jobs(self):
        """Every job so far, oldest first."""
        fields = {"id": "%i", "state": "%T", "memory": "%m", "minutes": "%l"}
        fields |= {"cpus": "%C", "partition": "%P", "comment": "%k"}
        table = self.run(
            "squeue", "-h", "--states=all", "--sort=i", "-o", "|".join(fields.values())
        )
        return [dict(zip(fields, row.split("|"), strict=True)) for row in table.splitlines()]

    def drain(self):
        self.run("scancel", "--me")
        self.wait_until(lambda: not self.run("squeue", "-h"), "the jobs to end")

    def wait_until(self, condition, what, seconds=60):
        deadline = time.monotonic() + seconds
        while not (result := condition()):
            if time.monotonic() > deadline:
                logs = [
                    f"{log.name}:\n{log.read_text()[-2000:]}" for log in self.home.glob("*.log")
                ]
                pytest.fail("\n".join([f"waited {seconds} s for {what}", *logs]))
            time.sleep(0.1)
        return result


def free_ports(count):
    with ExitStack() as stack:
        servers = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
        return [stack.enter_context(server).getsockname()[1] for server in servers]


def stop(process):
    process.terminate()
    try:
        process.wait(15)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


@pytest.fixture
def slurm():
    path = f"{os.environ['PATH']}:/usr/sbin"
    if missing := [name for name in PROGRAMS if not shutil.which(name, path=path)]:
        give_up = pytest.fail if os.environ.get("DRCAPUTO_REQUIRE_SLURM") else pytest.skip
        give_up(f"SLURM and munge are not installed: no {', '.join(missing)}")
    with ExitStack() as stack:
        cluster = Slurm(stack, path)
        cluster.start()
        yield cluster


@pytest.fixture
def reproduce(tmp_path):
    """Start `drcaputo reproduce` in a scratch folder; `finish()` gives its status and output."""
    with ExitStack() as stack:

        def start(*arguments, env=None):
            output = stack.enter_context(tempfile.TemporaryFile("w+"))
            command = [sys.executable, "-m", "drcaputo.cli", "reproduce", *arguments]
            process = subprocess.Popen(command, cwd=tmp_path, env=env, stdout=output, stderr=output)
            stack.callback(stop, process)

            def finish():
                process.wait(600)
                output.seek(0)
                return process.returncode, output.read()

            process.finish = finish
            return process

        yield start
