# The time of a study: its periods, the windows that a cluster may fill, and the time at risk.
# Day 1 is 1 January of the year 1. Periods that are only numbered have the unit "step".

UNIT_DAYS <- c(step = 1, day = 1, week = 7, month = 365.25 / 12, quarter = 365.25 / 4, year = 365.25)
UNIT_MONTHS <- c(month = 1, quarter = 3, year = 12)
DAY_OF_1970 <- 719163

date_of <- function(day) as.POSIXlt(as.Date(day - DAY_OF_1970, origin = "1970-01-01"))

# The same day of an earlier month; if that month is too short, the first of the next.
months_before <- function(day, months) {
  first_of <- function(shift) {
    date <- date_of(day)
    date$mday <- 1L
    date$mon <- date$mon + as.integer(shift)
    as.numeric(as.Date(date)) + DAY_OF_1970
  }
  min(first_of(-months) + date_of(day)$mday - 1, first_of(1 - months))
}

# The whole units in half the time from the day `first` until before the day `after`.
half_the_study <- function(first, after, unit) {
  units <- (after - first) / UNIT_DAYS[[unit]]
  if (unit %in% names(UNIT_MONTHS)) {
    # Units are counted back from the end, and the days that are left over join the first unit.
    edge <- function(k) months_before(after, k * UNIT_MONTHS[[unit]])
    units <- 1
    while (edge(units + 1) >= first) units <- units + 1
    if (edge(units) != first) units <- units - 1 + max((edge(units - 1) - first) / UNIT_DAYS[[unit]], 1)
  }
  floor(units / 2 + 1e-9)
}

# The first and the last period of each window, in order of end and then of length.
# A period that is missing counts towards a window's duration.
cluster_windows <- function(time, least, most) {
  most_periods <- if (is.null(most) && any(diff(time$numbers) > 1)) time$count %/% 2 else time$count
  most <- most %or% half_the_study(time$starts[1], time$stops[time$count], time$unit)
  all <- expand.grid(periods = seq_len(min(most_periods, most)), last = if (time$prospective) time$count else seq_len(time$count))
  all <- all[all$periods <= all$last, ]
  windows <- data.frame(first = all$last - all$periods + 1, last = all$last)
  windows$duration <- (time$numbers[windows$last] - time$numbers[windows$first] + 1) * time$length
  windows[least <= windows$duration & windows$duration <= most, ]
}

# `calendar` has the `edges` of the periods, which are each `length` of a `unit`; and the stretches
# without data, each from `gap_starts` until before `gap_stops`. Without it there is one period.
study_time <- function(calendar, areas, prospective, least, most) {
  time <- calendar %or% list(edges = 0:1, unit = "step", length = 1)
  time$days <- seq(min(time$edges), max(time$edges) - 1)
  time$observed <- !time$days %in% unlist(Map(seq, time[["gap_starts"]], time[["gap_stops"]] - 1))
  time$numbers <- unique(findInterval(time$days[time$observed], time$edges))
  time <- c(time, list(
    starts = time$edges[time$numbers], stops = time$edges[time$numbers + 1], count = length(time$numbers),
    areas = areas, dated = !is.null(calendar), prospective = prospective
  ))
  time$windows <- if (time$dated) cluster_windows(time, least, most) else data.frame(first = 1, last = 1, duration = 1)
  # Only the periods that a window can reach are drawn.
  time$reached <- seq(if (prospective) min(time$windows$first) else 1, time$count)
  time
}

period_of <- function(days, time) match(findInterval(days, time$edges), time$numbers)

rows_in_study <- function(rows, time) {
  rows$period <- period_of(rows$day, time)
  rows[!is.na(rows$period), ]
}

# The usual days from one period to the next.
period_spacing <- function(time) {
  steps <- sort(diff(time$numbers))
  time$length * UNIT_DAYS[[time$unit]] * steps[ceiling(length(steps) / 2)]
}

day_text <- function(time, days) {
  if (!time$dated) return(rep(NA_character_, length(days)))
  if (time$unit == "step") return(sprintf("%.0f", days))
  date <- date_of(days)
  sprintf("%04d-%02d-%02d", date$year + 1900L, date$mon + 1L, date$mday)
}

# The new cases in running totals, of which each area and stratum has a series.
increases <- function(rows) {
  days <- sort(unique(rows$day))
  series <- split(rows, list(rows$area, match(rows$stratum, unique(rows$stratum))), drop = TRUE)
  do.call(rbind, lapply(series, function(own) {
    totals <- c(rowsum(own$count, own$day))
    if (length(totals) < length(days) || is.unsorted(totals)) {
      not_comparable("the plain R scan does not mend running totals that fall, or that skip a date")
    }
    data.frame(area = own$area[1], day = days, count = diff(c(0, totals)), stratum = own$stratum[1])
  }))
}

# The period in which each day's cases are counted. The days of a gap are in none, unless the counts
# are running totals, whose next increase holds the gap's cases.
period_at_risk <- function(time) {
  counted_on <- ifelse(time$observed, time$days, Inf)
  if (isTRUE(time[["carried"]])) counted_on <- rev(cummin(rev(counted_on)))
  period_of(counted_on, time)
}

# The person-days of each area and period. Censuses are joined by straight lines, which are level
# beyond the first and the last. If every period has one census day, that holds for the whole period.
person_days <- function(censuses, time) {
  period <- period_at_risk(time)
  at_risk <- !is.na(period)
  dated <- sort(unique(censuses$day))
  dated <- dated[!is.na(period_of(dated, time))]
  one_each <- identical(period_of(dated, time), seq_len(time$count))
  moments <- if (one_each) dated[period[at_risk]] else time$days[at_risk] + 0.5
  table <- matrix(0, time$areas, time$count)
  for (own in split(censuses, censuses$area)) {
    sizes <- c(rowsum(own$count, own$day))
    people <- if (length(sizes) == 1) sizes else stats::approx(sort(unique(own$day)), sizes, moments, rule = 2)$y
    table[own$area[1], ] <- vapply(split(rep_len(people, length(moments)), period[at_risk]), sum, 0)
  }
  table
}
