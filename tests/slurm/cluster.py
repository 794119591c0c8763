"""A real one-machine Slurm that keeps accounts and enforces their limits. The benchmarks use it too.

It lives in a scratch folder and listens on free ports of the loopback interface, so several can run at once.
"""

import getpass
import os
import secrets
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
DAEMONS = ("munged", "mariadb-install-db", "mariadbd", "slurmdbd", "slurmctld", "slurmd")
PROGRAMS = (*DAEMONS, "sbatch", "srun", "squeue", "scancel", "sinfo", "scontrol", "sacct", "sacctmgr")
HOST, USER = socket.gethostname().split(".")[0], getpass.getuser()
ACCOUNTS_CONFIG = """\
AuthType=auth/munge
AuthInfo=socket={site}/munge.sock
CommunicationParameters=NoInAddrAny
DbdHost={host}
DbdAddr=127.0.0.1
DbdPort={accounts_port}
SlurmUser={user}
PidFile={site}/slurmdbd.pid
LogFile={site}/slurmdbd.log
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StoragePort={database_port}
StorageUser=slurm
StoragePass={password}
"""
CONFIG = """\
ClusterName={name}
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={controller_port}
SlurmUser={user}
SlurmdUser={user}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={site}/munge.sock
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePort={accounts_port}
AccountingStoragePass={site}/munge.sock
AccountingStorageEnforce=limits,qos
GresTypes=scratch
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
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 Port={node_port} CPUs=2 RealMemory=16000 Gres=scratch:4
PartitionName=usual Nodes=ALL Default=YES MaxTime=INFINITE State=UP
PreemptType=preempt/partition_prio
PreemptMode=CANCEL
PartitionName=short Nodes=ALL MaxTime=3 State=UP
PartitionName=closed Nodes=ALL State=INACTIVE
PartitionName=urgent Nodes=ALL PriorityTier=10 State=UP
PartitionName=capped Nodes=ALL QOS=brief State=UP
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
    """One controller and its node. The user has the accounts `general` (the default), `fish` and `hasty`.

    A job may last 4 minutes in the account `hasty`, and 2 in the QOS `brief` or the partition `capped`.
    The QOS `single` takes one job at a time.
    """

    def __init__(self, name, site, accounts_port):
        self.name, self.site, self.accounts_port = name, site, accounts_port
        self.folder = folder = site / name
        self.daemons = []
        self.env = {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": f"{folder / 'bin'}:{PATH}"}

    def command(self, *words):
        return subprocess.run(words, env=os.environ | self.env, capture_output=True, text=True).stdout

    def neighbour(self):
        """Run a second cluster, named `other`, that `--clusters` can reach from this one."""
        return _running(Cluster("other", self.site, self.accounts_port))

    @contextmanager
    def drained(self):
        """While in this block, the node takes no new jobs."""
        self.command("scontrol", "update", "NodeName=node", "State=DRAIN", "Reason=maintenance")
        try:
            yield
        finally:
            self.command("scontrol", "update", "NodeName=node", "State=RESUME")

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
        fields += ["qos", "reservation", "gres", "reason"]
        form = "%i|%T|%P|%a|%m|%l|%C|%Z|%q|%v|%b|%r"
        listing = self.command("squeue", "-h", "-t", states, "-S", "i", "-o", form)
        return [dict(zip(fields, line.split("|"), strict=True)) for line in listing.splitlines()]

    def submit(self, *options, command="sleep 100"):
        """Submit a job that is no part of any run, and return its number."""
        words = ("--parsable", "--mem=10", "--output=/dev/null", *options, f"--wrap={command}")
        return self.command("sbatch", *words).strip()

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


def _start(stack, cluster, *words):
    """Start a daemon that ends when the stack closes."""
    log = stack.enter_context((cluster.site / "daemons.log").open("a"))
    # Tests run in the background ignore SIGINT, and so would every job that the daemons start.
    words = ["env", "--default-signal=INT", *words]
    daemon = subprocess.Popen(words, env=os.environ | cluster.env, stdout=log, stderr=log)
    stack.callback(daemon.wait, 60)
    stack.callback(daemon.terminate)
    cluster.daemons.append(psutil.Process(daemon.pid))


def _write(path, text, mode):
    path.write_text(text)
    path.chmod(mode)


def _lay_out(cluster):
    folder = cluster.folder
    for name in ("state", "spool", "bin"):
        (folder / name).mkdir(parents=True)
    controller_port, node_port = _free_ports(2)
    ports = {"controller_port": controller_port, "node_port": node_port}
    (folder / "slurm.conf").write_text(CONFIG.format(host=HOST, user=USER, **ports, **vars(cluster)))
    (folder / "gres.conf").write_text("Name=scratch Count=4 Flags=CountOnly\n")
    # The plugin drops SLURM_CONF before it calls srun. A real cluster has its config in the usual place.
    srun = f'#!/bin/sh\nSLURM_CONF="{folder}/slurm.conf" exec {shutil.which("srun", path=PATH)} "$@"\n'
    _write(folder / "bin" / "srun", srun, 0o755)


def _start_site(stack, cluster):
    """Start what clusters share: authentication, the database and the daemon that keeps accounts in it."""
    site, password = cluster.site, secrets.token_hex()
    _write(site / "munge.key", secrets.token_hex(64), 0o600)
    files = {"key-file": "key", "socket": "sock", "pid-file": "pid", "seed-file": "seed"}
    flags = (f"--{flag}={site}/munge.{kind}" for flag, kind in files.items())
    _start(stack, cluster, "munged", "--foreground", *flags)

    database = ["--no-defaults", f"--datadir={site}/database", f"--user={USER}", "--skip-name-resolve"]
    database += ["--innodb-log-file-size=8M", "--innodb-flush-method=nosync", "--debug-no-sync"]
    install = ["mariadb-install-db", *database, "--skip-test-db"]
    subprocess.run(install, env=os.environ | cluster.env, capture_output=True, check=True)
    _write(site / "grant.sql", f"GRANT ALL ON *.* TO slurm@'127.0.0.1' IDENTIFIED BY '{password}';\n", 0o600)
    (port,) = _free_ports(1)
    listen = ("--bind-address=127.0.0.1", f"--port={port}", f"--socket={site}/database.sock")
    _start(stack, cluster, "mariadbd", *database, *listen, f"--init-file={site}/grant.sql")
    wait_for(lambda: (site / "database.sock").exists() and (site / "munge.sock").exists(), "the database", 60)

    names = {"host": HOST, "user": USER, "database_port": port, "password": password}
    _write(cluster.folder / "slurmdbd.conf", ACCOUNTS_CONFIG.format(**names, **vars(cluster)), 0o600)
    _start(stack, cluster, "slurmdbd", "-D")
    wait_for(lambda: cluster.command("sacctmgr", "-n", "show", "qos"), "slurmdbd", 60, 0.2)
    cluster.command("sacctmgr", "-i", "add", "qos", "brief", "MaxWall=2")
    cluster.command("sacctmgr", "-i", "add", "qos", "single", "MaxSubmitJobsPerUser=1")


@contextmanager
def _running(cluster, *, with_site=False):
    def stop_jobs():
        cluster.cancel_all()
        # Without cgroups, a cancelled job can leave a process behind.
        for process in cluster.processes():
            with suppress(psutil.Error):
                process.kill()

    with ExitStack() as stack:
        _lay_out(cluster)
        if with_site:
            _start_site(stack, cluster)
        here = f"Cluster={cluster.name}"
        for record in [
            ("cluster", cluster.name, "QOS=normal,brief,single"),
            ("account", "general,fish", here),
            ("account", "hasty", here, "MaxWall=4"),
            ("user", USER, here, "Account=general,fish,hasty", "DefaultAccount=general"),
            ("user", USER, here, "set", "DefaultAccount=general"),
        ]:
            cluster.command("sacctmgr", "-i", "modify" if "set" in record else "add", *record)
        _start(stack, cluster, "slurmctld", "-D", "-c")
        wait_for(lambda: "UP" in cluster.command("scontrol", "ping"), "slurmctld", 60, 0.1)
        _start(stack, cluster, "slurmd", "-D", "-N", "node")
        wait_for(lambda: "idle" in cluster.command("sinfo", "-h", "-o", "%T"), "an idle node", 60, 0.2)
        stack.callback(stop_jobs)
        yield cluster


@contextmanager
def running_cluster():
    """Start a cluster, and stop it with all its jobs at the end of the block."""
    # Slurm's daemons cannot be given an address to listen on. They take that of the host's name.
    address = socket.gethostbyname(socket.gethostname())
    assert address.startswith("127."), f"this host's name must resolve to loopback, and gives {address}"
    with tempfile.TemporaryDirectory(prefix="herring-slurm-") as site:
        Path(site).chmod(0o755)
        with _running(Cluster("test", Path(site), *_free_ports(1)), with_site=True) as cluster:
            yield cluster
