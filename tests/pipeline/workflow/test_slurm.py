"""The Slurm profile on a real one-node cluster, which the test starts on loopback."""

import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from project import ROOT, SMALL, Project, own_module

pytestmark = pytest.mark.slurm

CONFIG = Path("/etc/slurm/slurm.conf")  # the executor plugin drops SLURM_CONF
SETTINGS = """\
ClusterName=weaksub
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge.socket
SlurmUser=root
StateSaveLocation={folder}
SlurmdSpoolDir={folder}
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/jobs.txt
MinJobAge=600
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=all Nodes=ALL Default=YES State=UP
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition):
    for _ in range(300):
        if condition():
            return
        time.sleep(0.2)
    pytest.fail("the cluster did not start")


@pytest.fixture
def cluster(tmp_path_factory):
    if os.geteuid() or not all(map(shutil.which, ["munged", "slurmctld", "slurmd", "sbatch"])):
        pytest.skip("needs root and Debian's slurmctld, slurmd, slurm-client and munge")
    if os.path.lexists(CONFIG):
        pytest.skip(f"{CONFIG} exists, and this test never replaces it")
    host = socket.gethostname().partition(".")[0]
    if socket.gethostbyname(socket.gethostname()) != "127.0.0.1":
        pytest.skip("Slurm listens on the host name's address, which must be 127.0.0.1")
    folder = tmp_path_factory.mktemp("slurm")
    (key := folder / "munge.key").write_bytes(os.urandom(128))
    key.chmod(0o600)

    with ExitStack() as cleanup:

        def start(*command):
            daemon = cleanup.enter_context(subprocess.Popen(command))
            cleanup.callback(daemon.terminate)

        with CONFIG.open("x") as file:
            cleanup.callback(CONFIG.unlink)
            file.write(SETTINGS.format(host=host, folder=folder, ports=[free_port(), free_port()]))
        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
        start("munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files)
        wait_for((folder / "munge.socket").exists)
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_for(lambda: "idle" in subprocess.getoutput("sinfo --noheader"))
        yield


def test_slurm_gives_the_local_csvs(cluster, tmp_path):
    photo = {"problem": "image", "model": "resnet18.a1_in1k", "superpixels": 4, "select": 2}
    experiments = {"a": SMALL | {"seeds": 40}, "photo": photo | {"algorithms": ["greedy"]}}
    experiments["own"] = {"problem": "mine:Topics", "algorithms": ["mine:sampled"], "seeds": 1}
    local, remote = (
        Project(tmp_path / n).configure(experiments) for n in ("local", "sur la grappe")
    )
    for project in local, remote:
        (project / "mine.py").write_text(own_module())
    local.run()
    without_accounting = ["--slurm-status-command", "squeue"]
    hurry = ["--slurm-init-seconds-before-status-checks", "2"]
    hurry += ["--cores", "64"]  # as on a large login node
    terminal = remote.run("--profile", ROOT / "profiles/slurm", *without_accounting, *hurry)
    assert remote.contents(".csv") == local.contents(".csv") != {}

    jobs = subprocess.getoutput("scontrol show job --oneliner").splitlines()
    assert all("JobState=COMPLETED" in job for job in jobs)
    assert all(re.search(r"TimeLimit=\d.* MinMemoryNode=[1-9]", job) for job in jobs)
    assert sum("short_runs" in job for job in jobs) == 2  # for 41 runs
    assert [job for job in jobs if "fetch_" in job] == []
    assert all("NumCPUs=1 " in job for job in jobs)
    assert "photo: probability" in terminal
