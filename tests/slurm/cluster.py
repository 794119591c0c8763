"""A real one-machine Slurm in a scratch folder, listening on loopback only. The benchmarks use it too."""

import getpass
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil

# As with herring's environment active, which slurm/driver.sh needs.
PATH = f"{Path(sys.executable).parent}:{os.environ['PATH']}:/usr/sbin:/usr/local/sbin"
PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch", "srun", "squeue", "scancel", "sinfo", "scontrol")
CONFIG = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={controller_port}
SlurmUser={user}
SlurmdUser={user}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge.sock
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
ReturnToService=2
MinJobAge=7200
KillWait=5
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 Port={node_port} CPUs=2 RealMemory=16000
PartitionName=usual Nodes=ALL Default=YES MaxTime=INFINITE State=UP
PreemptType=preempt/partition_prio
PreemptMode=CANCEL
PartitionName=short Nodes=ALL MaxTime=3 State=UP
PartitionName=closed Nodes=ALL State=INACTIVE
PartitionName=urgent Nodes=ALL PriorityTier=10 State=UP
"""


def missing_programs():
    return [name for name in PROGRAMS if shutil.which(name, path=PATH) is None]


def wait_for(condition, what, seconds=180, pause=0.05):
    """The first true result of `condition`."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)
    return result


class Cluster:
    def __init__(self, folder):
        self.folder = folder
        self.env = {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": f"{folder / 'bin'}:{PATH}"}

    def command(self, *words):
        return subprocess.run(words, env=os.environ | self.env, capture_output=True, text=True).stdout

    @contextmanager
    def forgetful(self):
        """While in this block, Slurm forgets a job within seconds of its end."""
        config = self.folder / "slurm.conf"
        usual = config.read_text()
        try:
            config.write_text(usual.replace("MinJobAge=7200", "MinJobAge=2"))
            self.command("scontrol", "reconfigure")
            yield
        finally:
            config.write_text(usual)
            self.command("scontrol", "reconfigure")

    def jobs(self, states="all"):
        """Jobs in the order they came, finished ones too."""
        fields = ["id", "state", "partition", "account", "memory", "minutes", "cpus", "folder"]
        listing = self.command("squeue", "-h", "-t", states, "-S", "i", "-o", "%i|%T|%P|%a|%m|%l|%C|%Z")
        return [dict(zip(fields, line.split("|"), strict=True)) for line in listing.splitlines()]

    def active(self):
        return self.jobs("PENDING,RUNNING,COMPLETING")

    def cancel_all(self):
        if active := self.active():
            self.command("scancel", *(job["id"] for job in active))
        wait_for(lambda: not self.active(), "the queue to empty", pause=0.2)

    def processes(self):
        """What this cluster's jobs are running, known by the config file in their environment."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                environment = process.environ()
                if "SLURM_JOB_ID" in environment and str(self.folder) in environment.get("PATH", ""):
                    found.append(process)
        return found


def _free_ports(count):
    with ExitStack() as stack:
        sockets = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [each.getsockname()[1] for each in sockets]


def _lay_out(folder):
    folder.chmod(0o755)
    for name in ("state", "spool", "bin"):
        (folder / name).mkdir()
    controller_port, node_port = _free_ports(2)
    names = {"host": socket.gethostname().split(".")[0], "user": getpass.getuser(), "folder": folder}
    (folder / "slurm.conf").write_text(
        CONFIG.format(controller_port=controller_port, node_port=node_port, **names)
    )
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "munge.key").chmod(0o600)
    # The plugin drops SLURM_CONF before it calls srun. A real cluster has its config in the usual place.
    wrapper = folder / "bin" / "srun"
    wrapper.write_text(
        f'#!/bin/sh\nSLURM_CONF="{folder}/slurm.conf" exec {shutil.which("srun", path=PATH)} "$@"\n'
    )
    wrapper.chmod(0o755)


@contextmanager
def running_cluster():
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="herring-slurm-")))
        _lay_out(folder)
        cluster, log = Cluster(folder), stack.enter_context((folder / "daemons.log").open("w"))

        def start(*words):
            # Tests run in the background ignore SIGINT, and so would every job that the daemons start.
            words = ["env", "--default-signal=INT", *words]
            daemon = subprocess.Popen(words, env=os.environ | cluster.env, stdout=log, stderr=log)
            stack.callback(daemon.wait, 60)
            stack.callback(daemon.terminate)

        def stop_jobs():
            cluster.cancel_all()
            # Without cgroups, a cancelled job can leave a process behind.
            for process in cluster.processes():
                with suppress(psutil.Error):
                    process.kill()

        files = {"key-file": "key", "socket": "sock", "pid-file": "pid", "seed-file": "seed"}
        start("munged", "--foreground", *(f"--{flag}={folder}/munge.{kind}" for flag, kind in files.items()))
        wait_for((folder / "munge.sock").exists, "munged", 30)
        start("slurmctld", "-D", "-c")
        start("slurmd", "-D", "-N", "node")
        wait_for(lambda: "idle" in cluster.command("sinfo", "-h", "-o", "%T"), "an idle node", 60, 0.2)
        stack.callback(stop_jobs)
        yield cluster
