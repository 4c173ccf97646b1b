"""Every job, by its command. Both fronts offer what stands here, in this order."""

from tupik.jobs.choose.description import CHOOSE
from tupik.jobs.cover.description import COVER
from tupik.jobs.cuts.description import CUTS
from tupik.jobs.payment.description import PAYMENT
from tupik.jobs.schedule.description import SCHEDULE
from tupik.jobs.statement.description import STATEMENT
from tupik.jobs.teams.description import TEAMS
from tupik.jobs.trucks.description import TRUCKS

JOBS = {job.command: job for job in (CHOOSE, PAYMENT, TEAMS, CUTS, TRUCKS, SCHEDULE, COVER, STATEMENT)}
