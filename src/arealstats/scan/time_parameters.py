"""The text of the parameters and results that the scans in time, and of values, share."""

from arealstats.core.interface.docstrings import Glossary
from arealstats.scan.parameters import documented as scans

documented = Glossary(
    """
count : str, optional
    The column of counts in a long table. Without it, each row is one case.
controls : str or DataFrame, optional
    For the Bernoulli model: a column of `cases`, or a table of the same form.
covariates : list of str, optional
    Columns such as age and sex, in `cases` and in a long `pop`, by which to standardise.
day_of_week : bool
    Allow for the day of the week; in the permutation model, for a weekly pattern in each area.
unit : {"day", "week", "month", "quarter", "year"}, optional
    Of the periods and the durations; by default the dates' step. Whole numbers that are not years
    number the periods, and have no unit.
length : int
    The units in a period. Periods are counted back from the end, and a remainder joins the first.
start, end : date, str or int, optional
    The first and the last day of the study; by default those of the dates, or of their months or
    years. Give `end` in a prospective scan if the last days had no cases.
date_order : {"dmy", "mdy"}, optional
    For dates such as 03/04/2024, if none of them shows which comes first.
dates_mark : {"start", "end"}, optional
    Which end of its period a date stands for, where the dates are a week or more apart. By default
    a warning says which was assumed.
weeks : {"iso", "cdc"}, optional
    The calendar of labels such as 2024-W09 or 202409. ISO weeks start on Monday, and the CDC's
    (MMWR) on Sunday. By default a warning says which was assumed.
empty_periods : {"zero", "missing"}, optional
    Whether a period in which no area has a row had no cases, or is left out as not observed. By
    default it had none if the rate beside it makes that credible.
cumulative : bool, optional
    Whether the counts are running totals. By default, counts that look like them are an error.
repeats : {"once", "add"}, optional
    For a column of people that is the same on several rows of one area and date, as on a row for
    each cause. By default it is taken once, with a warning.
prospective : bool
    Look only for clusters that last until the end, and give each its recurrence interval.
min_duration, max_duration : int
    The least and the most units that a cluster lasts; by default up to half the study.
max_radius : float, optional
    The largest radius of a zone, in map units or kilometres.
rates : {"high", "low", "both"}
    What to look for.
reported_ubpop, reported_radius : float, optional
    Report only zones up to this share, or this radius. The p-values still allow for all the zones
    up to `ubpop` and `max_radius`, so these two may be chosen after seeing the clusters.
min_rr, max_rr : float, optional
    The least relative risk of a high cluster, and the greatest of a low one, in the replicates too.
    The permutation and exponential models limit the cases over the expected cases instead.
data_set : str, optional
    The column of a long table that tells several data sets apart, such as diseases. A table of
    `pop` or `controls` that lacks the column serves them all.
combine : {"multivariate", "adjustment"}
    For several data sets: seek a cluster in any of them, or in all of them taken as strata. Each
    cluster's ``sets`` has their own figures.
iterations : int, optional
    Find up to so many clusters in turn, each in the data without the earlier ones, until one is not
    significant. The scan must be purely spatial or purely temporal, and not prospective.
""",
    """
ScanResult
    The significant ``clusters``, most likely first, or else the most likely one alone; see
    `Cluster`. ``read`` says what was read, and ``missing_periods`` what was left out.
""",
    base=scans,
)
