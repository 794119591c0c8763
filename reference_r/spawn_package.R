# This file adds the `package` method to spawn_index.R, which must be sourced first. It is written from the
# table of differences in docs/spawn-index.md, whose rule numbers the comments give.
#
#   results <- package_spawn_index(db, years = c(1951, 2025))
#
# `db` is as in spawn_index.R, but it needs neither Intensity nor tSSTypeVegetation, and the widths of
# tSSVegTrans are in Width_Recorded.

PACKAGE_REGIONS <- c(REGIONS, JS = 8, A10 = 9)
AREA_10 <- 101:103
INTENSITY_LAYERS <- c(0.5529, 0.9444, 1.3360, 2.1496, 2.9633, 4.1318, 5.3002, 6.5647, 7.8291)
ALGAE_COEFFICIENTS <- c(
  GR = 0.9715, GG = 1, KF = 0.9119, KS = 1.1766, LA = 0.6553, RW = 0.7793, SM = 1.1766, SA = 1
)

region_of_code <- function(sar) names(PACKAGE_REGIONS)[match(sar, PACKAGE_REGIONS)]

# Rule 13.
lead_line_factor <- function(region, year) {
  case_when(
    region %in% c("CC", "SoG", "WCVI") & year %in% 2003:2013 ~ 1.075,
    region %in% c("A27", "PRD") & year %in% 2003:2012 ~ 1.075,
    region %in% "PRD" & year %in% 2013:2014 ~ 1.15,
    region %in% c("HG", "A2W") & year %in% 2009:2014 ~ 1.15,
    TRUE ~ 1
  )
}

# Rule 1. With no `regions` these are the locations of the whole coast.
coast_places <- function(db, regions) {
  sections <- mutate(distinct(db$Sections), Region = region_of_code(SAR))
  if (!is.null(regions)) {
    area_10 <- filter(sections, "A10" %in% regions & !9 %in% SAR & Section %in% AREA_10)
    sections <- bind_rows(filter(sections, Region %in% regions), mutate(area_10, Region = "A10"))
  }
  db$Location %>%
    inner_join(sections, by = "Section") %>%
    transmute(
      Region, SAR, StatArea, Section, LocationCode = Loc_Code, Bed,
      LocationName = Location, Latitude = Location_Latitude, Longitude = Location_Longitude
    ) %>%
    distinct()
}

disagree <- function(table, keys) anyDuplicated(distinct(table)[keys]) > 0

# These are the stops that the script does not have.
check_package_records <- function(r) {
  if (any(r$surface[paste0(SUBSTRATES, "_Percent")] > 100, na.rm = TRUE)) stop("a surface cover is above 100")
  if (any(r$stations$Percent_Bottom > 100, na.rm = TRUE)) stop("a bottom cover is above 100")
  if (!all(r$lines$Quadrat_Size %in% 0.5)) stop("a quadrat is not 0.5 square metres")
  if (disagree(r$lines[c(TRANSECT, "Width")], TRANSECT)) stop("an understory transect has two widths")
  if (disagree(r$kelp_lines, TRANSECT)) stop("the rows of a Macrocystis transect disagree")
}

# Rules 22 and 23. A spawn's results count once for each of its rows in the table of spawns.
package_yearly_tables <- function(tables, regions, years) {
  copies <- tables$all_spawn[c(PLACE, SPAWN)] %>%
    group_by(across(everything())) %>%
    mutate(Copy = row_number()) %>%
    ungroup()
  # Each copy becomes a spawn of its own.
  for (part in c("surface_spawn", "macro_spawn", "under_spawn")) {
    tables[[part]] <- inner_join(tables[[part]], copies, by = c(PLACE, SPAWN)) %>%
      mutate(SpawnNumber = paste(SpawnNumber, Copy))
  }
  tables$all_spawn$SpawnNumber <- NULL
  by_region <- lapply(regions, function(region) {
    yearly_tables(lapply(tables, function(table) table[table$Region %in% region, ]), region, years)
  })
  sapply(c("yearly", "yearly_summary"), function(name) bind_rows(lapply(by_region, `[[`, name)), simplify = FALSE)
}

package_spawn_index <- function(db, years, regions = NULL, p = PARAMETERS) {
  db$Intensity <- tibble(Intensity = seq_along(INTENSITY_LAYERS), AvgLayersFromIntensity = INTENSITY_LAYERS)
  db$tSSTypeVegetation <- tibble(Type_Vegetation = names(ALGAE_COEFFICIENTS), VParameter = ALGAE_COEFFICIENTS)
  db$tSSVegTrans$Width <- db$tSSVegTrans$Width_Recorded
  for (name in c("RegionStd", "SectionStd", "PoolStd")) db[[name]] <- distinct(db[[name]])
  r <- records_at(db, coast_places(db, regions), years, package = TRUE)
  check_package_records(r)

  # Rule 16: within a named region, a transect needs a row of its own or numbered algae.
  known <- distinct(bind_rows(r$lines[TRANSECT], filter(r$algae, !is.na(Station))[TRANSECT]))
  adjust <- function(stations) {
    stations %>%
      left_join(mutate(known, Known = TRUE), by = TRANSECT) %>%
      filter(!is.na(Known) | is.na(region_of_code(SAR))) %>%
      mutate(Width = Width * lead_line_factor(region_of_code(SAR), Year))
  }
  tables <- spawn_tables(db, r, p, adjust)
  for (part in tables[c("macro_spawn", "under_spawn")]) {
    if (disagree(part, c(PLACE, SPAWN))) stop("a dive spawn has two lengths")
  }
  c(tables, package_yearly_tables(tables, unique(na.omit(r$places$Region)), years))
}
