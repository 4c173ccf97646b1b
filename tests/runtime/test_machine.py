"""Limits are read from every control group above the process, in a folder that stands for the root."""

import os

import pytest

from tupik.runtime import machine


@pytest.fixture
def system(tmp_path, monkeypatch):
    def lay_out(memberships, files):
        files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        for name, text in (files | {"proc/self/cgroup": memberships}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    monkeypatch.setattr(machine, "ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    return lay_out


def test_version_2(system):
    system(
        "0::/jobs/42/step\n",
        {
            "jobs/42/step/memory.max": "max\n",
            "jobs/42/step/cpu.max": "max 100000\n",
            "jobs/42/memory.max": "9000\n",
            "jobs/42/memory.stat": "anon 1000\nfile 5000\n",
            "jobs/memory.max": "50000\n",
            "jobs/memory.stat": "anon 2000\n",
            "jobs/cpu.max": "350000 100000\n",
        },
    )
    assert (machine.safe_share(), machine.cores()) == (4000, 3)


def test_version_1_in_a_container_that_shows_only_its_own_group(system):
    system(
        "4:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n1:name=systemd:/\n",
        {
            "memory/memory.limit_in_bytes": "7000\n",
            "memory/memory.stat": "total_rss 1000\n",
            "cpu/cpu.cfs_quota_us": "50000\n",
            "cpu/cpu.cfs_period_us": "100000\n",
        },
    )
    assert (machine.safe_share(), machine.cores()) == (3000, 1)


def test_no_quota(system):
    system("3:cpu:/\n", {"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"})
    assert machine.cores() == 64
