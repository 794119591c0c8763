# This file computes the spawn index in R, as an independent check on herring/spawn. It is written from the
# rules in docs/spawn-index.md, whose numbers the comments give, and it is plain rather than fast.
#
#   results <- spawn_index(db, years = c(1951, 2018))
#
# `db` is a list of data frames, named and laid out as the tables of the survey database.
# dplyr's joins match a missing key with a missing key, as the rules require.
# spawn_package.R adds the `package` method, which sets `r$package` in the functions here.

library(dplyr, warn.conflicts = FALSE)

PARAMETERS <- list(
  fecundity = 200000, proportion_female = 0.5,
  surface_intercept = 14.698, surface_slope = 212.218,
  kelp_coefficient = 0.073, kelp_layers = 0.673, kelp_height = 0.932, kelp_stalks = 0.703, swath_m = 2,
  bottom_coefficient = 340,
  algae_coefficient = 600.567, algae_layers = 0.6355, algae_cover = 1.413, quadrat_coefficient = 1.0512,
  egg_share = 0.88, brine_factor = 1 / 1.13, egg_weight_kg = 2.38e-6
)
REGIONS <- c(HG = 1, PRD = 2, CC = 3, SoG = 4, WCVI = 5, A27 = 6, A2W = 7)
JOHNSTONE_STRAIT <- c(111, 112, 121:127, 131:136)
SUBSTRATES <- c("Grass", "Rockweed", "Kelp", "Brown_Algae", "Leafy_Red", "Stringy_Red", "Rock", "Other")

SPAWN <- c("Year", "LocationCode", "SpawnNumber")
TRANSECT <- c(SPAWN, "Transect")
STATION <- c(TRANSECT, "Station")
PLACE <- c("Region", "StatArea", "Section")

of_present <- function(reduce) function(x) if (all(is.na(x))) NA_real_ else reduce(x[!is.na(x)])
sum_present <- of_present(sum)
mean_present <- of_present(mean)
max_present <- of_present(max)
or_zero <- function(x) replace(x, is.na(x), 0)
or_else <- function(x, y) replace(x, is.na(x), y[is.na(x)])

# One row for each distinct `keys`.
per <- function(table, keys, ...) summarise(group_by(table, across(all_of(keys))), ..., .groups = "drop")

eggs_per_tonne <- function(p) p$fecundity * p$proportion_female * 1000
tonnes <- function(density, length_m, width_m, p) density * length_m * width_m * 1000 / eggs_per_tonne(p)

# Rule 24.
spawn_on_kelp_t <- function(product_kg, p = PARAMETERS) {
  product_kg * p$egg_share * p$brine_factor / (p$egg_weight_kg * eggs_per_tonne(p))
}

# Rule 1.
region_places <- function(db, region, sar) {
  sections <- db$Sections$Section[db$Sections$SAR %in% sar]
  if (region == "JS" && !length(sections)) sections <- JOHNSTONE_STRAIT
  db$Location %>%
    filter(!is.na(StatArea), Section %in% sections) %>%
    transmute(
      Region = region, SAR = sar, StatArea, Section, LocationCode = Loc_Code, Bed,
      LocationName = Location, Latitude = Location_Latitude, Longitude = Location_Longitude
    ) %>%
    distinct()
}

# Rules 1 and 2: the records of some locations and years.
records_at <- function(db, places, years, package = FALSE) {
  here <- function(table) {
    table %>%
      rename(LocationCode = Loc_Code, SpawnNumber = Spawn_Number) %>%
      filter(LocationCode %in% places$LocationCode)
  }
  tables <- c(
    spawns = "tSSAllspawn", surface = "tSSSurface", kelp_lines = "tSSMacTrans", plants = "tSSMacPlant",
    lines = "tSSVegTrans", stations = "tSSStations", algae = "tSSVegetation"
  )
  r <- lapply(tables, function(name) filter(here(db[[name]]), Year >= years[1], Year <= years[2]))
  method <- if (package) tolower(r$spawns$Method) else r$spawns$Method
  r$counted <- r$spawns[method %in% c("Surface", "surface", "Dive", "dive"), ]
  r$stations_of_any_year <- here(db$tSSStations)
  r$places <- places
  r$beds <- distinct(places[c(PLACE, "SAR", "LocationCode", "Bed")])
  r$sites <- distinct(places[c(PLACE, "SAR", "LocationCode")])
  r$package <- package
  r
}

# Rules 3 to 7.
surface_index <- function(db, r, p) {
  rows <- r$surface
  rows$Observed <- Reduce(`+`, lapply(SUBSTRATES, function(name) {
    or_zero(rows[[paste0("Lay_", name)]]) * or_zero(rows[[paste0(name, "_Percent")]]) / 100
  }))
  rows <- rows %>%
    transmute(
      Year, LocationCode, SpawnNumber, Observed,
      Intensity = as.numeric(ifelse(Year < 1951 & Intensity > 0, 2 * Intensity - 1, Intensity))
    ) %>%
    inner_join(r$beds, by = "LocationCode") %>%
    inner_join(select(r$counted, all_of(SPAWN), Length, WidthObs = Width), by = SPAWN) %>%
    mutate(
      of_1962 = Year == 1962 & StatArea %in% 14 & Section %in% 142 & LocationCode %in% 820,
      Intensity = replace(Intensity, r$package & of_1962 & Intensity %in% 0, 1)
    ) %>%
    left_join(select(db$Intensity, Intensity, Layers = AvgLayersFromIntensity), by = "Intensity") %>%
    mutate(
      EggLyrs = as.numeric(ifelse(Year < 1979, Layers, Observed)),
      unreported = of_1962 & EggLyrs %in% 0,
      EggLyrs = replace(EggLyrs, unreported, 0.5529),
      EggDens = p$surface_intercept + p$surface_slope * EggLyrs
    )
  if (any(rows$EggLyrs %in% 0)) stop(sum(rows$EggLyrs %in% 0), " surface records have no egg layers")

  spawns <- rows %>%
    per(c(PLACE, "SAR", SPAWN, "Bed"), EggDens = mean_present(EggDens)) %>%
    inner_join(select(r$spawns, all_of(SPAWN), Length, WidthObs = Width), by = SPAWN) %>%
    left_join(select(db$PoolStd, Section = SECTION, Bed = BED, OfPool = WIDMED), by = c("Section", "Bed")) %>%
    left_join(select(db$SectionStd, Section = SECTION, OfSection = WIDMED), by = "Section") %>%
    left_join(select(db$RegionStd, SAR = REGION, OfRegion = WIDMED), by = "SAR") %>%
    mutate(Width = coalesce(OfPool, OfSection, OfRegion, WidthObs)) %>%
    per(c(PLACE, SPAWN), SurfSI = sum_present(tonnes(EggDens, Length, Width, p))) %>%
    left_join(per(rows, c(PLACE, SPAWN), SurfLyrs = mean_present(EggLyrs)), by = c(PLACE, SPAWN))
  list(surface_rows = select(rows, -Observed, -of_1962, -unreported), surface_spawn = spawns)
}

# Rules 8 to 12.
macrocystis_index <- function(r, p) {
  mature <- r$plants %>% filter(Mature > 0) %>% select(all_of(TRANSECT), Mature)
  # Rule 26: plants belong to every row of their transect, and are counted again for each.
  transects <- r$kelp_lines %>%
    inner_join(r$beds, by = "LocationCode") %>%
    left_join(mature, by = TRANSECT) %>%
    per(
      c(PLACE, TRANSECT),
      Height = mean_present(Height[!is.na(Mature)]),
      EggLyrs = mean_present(Layers[!is.na(Mature)]),
      Stalks = sum_present(Mature),
      Plants = sum(!is.na(Mature))
    ) %>%
    inner_join(distinct(r$kelp_lines[c(TRANSECT, "Width")]), by = TRANSECT) %>%
    mutate(Swath = p$swath_m, Area = Width * Swath)

  lengths <- transmute(r$counted, across(all_of(SPAWN)), LengthMacro = or_else(Length_Macrocystis, Length))
  spawns <- transects %>%
    inner_join(lengths[SPAWN], by = SPAWN) %>%
    per(
      c(PLACE, SPAWN),
      Width = mean_present(Width), Area = sum_present(Area),
      Plants = sum_present(Plants), Stalks = sum_present(Stalks),
      Height = mean_present(Height), MacroLyrs = mean_present(EggLyrs)
    ) %>%
    inner_join(distinct(lengths), by = SPAWN) %>%
    mutate(
      StalksPerPlant = Stalks / Plants,
      EggsPerPlant = p$kelp_coefficient * MacroLyrs^p$kelp_layers * Height^p$kelp_height *
        StalksPerPlant^p$kelp_stalks * 1000,
      EggDens = EggsPerPlant * Plants / Area,
      MacroSI = tonnes(EggDens, LengthMacro, Width, p)
    )
  list(macro_transect = transects, macro_spawn = spawns)
}

# Rules 13 to 17: the egg density and the width of each station.
station_densities <- function(db, r, p) {
  if (!all(r$lines$Quadrat_Size %in% c(0, 0.5))) stop("a quadrat is not 0.5 square metres")
  types <- transmute(db$tSSTypeVegetation, Type = toupper(Type_Vegetation), VParameter)
  algae <- mutate(r$algae, Type = toupper(Type_Vegetation))
  if (!all(algae$Type %in% types$Type)) stop("an algae type has no coefficient")

  widths <- transmute(r$lines, across(all_of(TRANSECT)), Width, Quadrat = p$quadrat_coefficient)
  on_algae <- algae %>%
    left_join(types, by = "Type") %>%
    left_join(select(widths, -Width), by = TRANSECT) %>%
    mutate(
      Eggs = p$algae_coefficient * Layers_Vegetation^p$algae_layers *
        pmin(Percent_Vegetation / 100, 1)^p$algae_cover * VParameter * Quadrat
    ) %>%
    per(STATION, OnAlgae = sum_present(Eggs))

  r$stations %>%
    left_join(widths, by = TRANSECT) %>%
    mutate(OnBottom = p$bottom_coefficient * Layers_Bottom * Percent_Bottom / 100) %>%
    full_join(on_algae, by = STATION) %>%
    filter(!is.na(Station)) %>%
    mutate(Width = or_zero(Width), EggDens = or_zero(OnBottom) + or_zero(OnAlgae))
}

# Rules 18 to 20. `adjust` takes the stations, and applies the method's own width factors and rule 16.
understory_index <- function(db, r, p, adjust) {
  stations <- adjust(inner_join(station_densities(db, r, p), r$sites, by = "LocationCode"))
  at_each_width <- per(stations, c(PLACE, TRANSECT, "Width"), Density = mean_present(EggDens))
  widths <- per(
    at_each_width, c(PLACE, SPAWN),
    WidthBar = mean_present(Width), WidthTot = sum_present(if (r$package) Width[Width > 0] else Width)
  )
  transects <- at_each_width %>% filter(Width > 0) %>% mutate(EggDensL = Density * Width)

  layers <- bind_rows(
    per(r$stations, TRANSECT, Layers = mean_present(Layers_Bottom)),
    per(r$algae, TRANSECT, Layers = mean_present(Layers_Vegetation))
  ) %>%
    per(TRANSECT, Layers = mean_present(Layers)) %>%
    per(SPAWN, UnderLyrs = mean_present(Layers))

  lengths <- transmute(r$counted, across(all_of(SPAWN)), LengthAlgae = or_else(Length_Vegetation, Length))
  if (r$package) lengths <- distinct(lengths)
  spawns <- transects %>%
    inner_join(lengths[SPAWN], by = SPAWN) %>%
    per(c(PLACE, SPAWN), EggDensL = sum_present(EggDensL)) %>%
    inner_join(distinct(lengths), by = SPAWN) %>%
    inner_join(widths, by = c(PLACE, SPAWN)) %>%
    left_join(layers, by = SPAWN) %>%
    mutate(EggDens = EggDensL / WidthTot, UnderSI = tonnes(EggDens, LengthAlgae, WidthBar, p))
  list(under_transect = select(transects, -Width, -Density), under_spawn = spawns)
}

# Rule 21.
all_spawn <- function(r) {
  depths <- per(r$stations_of_any_year, SPAWN, Depth = max_present(-0.3048 * Depth))
  r$spawns %>%
    transmute(
      Year, LocationCode, SpawnNumber, Start, End, Length, Width,
      Method = gsub("\\b(\\w)", "\\U\\1", tolower(Method), perl = TRUE)
    ) %>%
    full_join(depths, by = SPAWN) %>%
    inner_join(distinct(select(r$places, -Bed, -SAR)), by = "LocationCode")
}

# Rules 22 and 23, from one region's tables.
yearly_tables <- function(tables, region, years) {
  parts <- bind_rows(tables[c("surface_spawn", "macro_spawn", "under_spawn", "all_spawn")])
  yearly <- parts %>%
    filter(Year >= years[1], Year <= years[2]) %>%
    per(
      "Year",
      Surf = sum_present(SurfSI), Macro = sum_present(MacroSI), Under = sum_present(UnderSI),
      Total = sum_present(c(Surf, Macro, Under))
    )
  layers <- parts %>%
    per(SPAWN, across(c(SurfLyrs, MacroLyrs, UnderLyrs), mean_present)) %>%
    per("Year", MeanLayers = mean_present(c(SurfLyrs, MacroLyrs, UnderLyrs)))
  summary <- tibble(Year = as.numeric(years[1]:years[2])) %>%
    left_join(
      per(tables$all_spawn, "Year", TotalLength = sum_present(Length), MeanWidth = mean_present(Width)),
      by = "Year"
    ) %>%
    left_join(layers, by = "Year") %>%
    left_join(select(yearly, Year, TotalSI = Total), by = "Year") %>%
    mutate(Survey = ifelse(Year < 1988, "Surface", "Dive"))
  lapply(list(yearly = yearly, yearly_summary = summary), mutate, Region = region)
}

# `regions` holds codes of Sections$SAR, by name.
in_each_region <- function(regions, years, compute) {
  by_region <- lapply(names(regions), function(region) {
    tables <- compute(region, regions[[region]])
    c(tables, yearly_tables(tables, region, years))
  })
  sapply(names(by_region[[1]]), function(name) bind_rows(lapply(by_region, `[[`, name)), simplify = FALSE)
}

spawn_tables <- function(db, r, p, adjust) {
  c(
    surface_index(db, r, p),
    macrocystis_index(r, p),
    understory_index(db, r, p, adjust),
    list(all_spawn = all_spawn(r))
  )
}

spawn_index <- function(db, years = c(1951, 2018), regions = REGIONS, adjust_widths = FALSE, p = PARAMETERS) {
  widen <- function(stations) {
    mutate(stations, Width = Width * ifelse(adjust_widths & Year >= 2003 & Year <= 2013, 1.075, 1))
  }
  in_each_region(regions, years, function(region, sar) {
    if (sum(db$RegionStd$REGION %in% sar) != 1) stop("RegionStd must have exactly one row for region ", sar)
    spawn_tables(db, records_at(db, region_places(db, region, sar), years), p, widen)
  })
}
