"""Published optima of the least largest sum (P||Cmax), on some instances that are quick to prove."""

import csv

import pytest

import tupik

FILES = [
    "pcmax_berndt/p_cmax-BIG-n100-m25-minsize1-maxsize1000-seed7766.txt",
    "pcmax_berndt/p_cmax-E2-n30-m10-minsize100-maxsize800-seed4075.txt",
    "pcmax_frangioni/NU_3_0050_25_3.txt",
    "pcmax_frangioni/U_2_0100_25_3.txt",
    "pcmax_lawrinenko/p_cmax-class1-n36-m16-minsize1-maxsize100-seed5765.txt",
    "pcmax_lawrinenko/p_cmax-class1-n88-m32-minsize1-maxsize100-seed30568.txt",
    "pcmax_planted/p_cmax-n16-m4-planted-exact-U3000-perturb0.1.txt",
    "pcmax_planted/p_cmax-n1000-m100-planted-exact-U1000-perturb0.05.txt",
    "pcmax_real/p_cmax-n12-m4-jobsample-raxml-webserver-secs--m=4--12-8.txt",
    "pcmax_real/p_cmax-n20-m5-jobsample-raxml-webserver-secs--m=5--20-8.txt",
]


def read_jobs(text):
    """The times and the number of machines, from `p p_cmax n m`, then n times, and a closing 0."""
    _, _, count, machines, *times = text.split()
    return [int(time) for time in times[: int(count)]], int(machines)


@pytest.mark.parametrize("file", FILES)
def test_the_published_optimum_is_proved(file, public_data, compiled):
    folder = public_data / "containers"
    if not folder.exists():
        pytest.skip("the public instances of P||Cmax are not here")
    rows = csv.DictReader((folder / "optima.csv").read_text(encoding="utf-8").splitlines())
    (optimum,) = (int(row["optimum"]) for row in rows if row["file"] == file)
    times, machines = read_jobs((folder / file).read_text(encoding="utf-8"))

    split = tupik.partition(times, parts=machines, objective="largest")

    assert split.optimal
    assert len(split.parts) == machines
    assert sorted(job for part in split.parts for job in part) == list(range(len(times)))
    loads = [sum(times[job] for job in part) for part in split.parts]
    assert max(loads) == split.bound == optimum
