suppressMessages({library(sp); library(rgdal); library(maptools); library(rgeos)})
map <- readOGR(".", "map", verbose = FALSE)
v <- readOGR("map.gpkg", verbose = FALSE)@data
v <- row.names(map[map$z > 3, ])
v <- readShapePoly("map", IDvar = "name")
v <- readShapeSpatial("map.shp", proj4string = CRS("+proj=longlat +datum=WGS84"))
proj4string(v) <- proj4string(map)
v <- coordinates(gCentroid(map, byid = TRUE))
v <- coordinates(geometry(spTransform(map, CRS("+proj=utm +zone=32 +datum=WGS84"))))
twice <- map$z * 2
v <- spCbind(map, twice)
v <- cbind.data.frame(map@data, more = map$z)
v <- foreign::read.dbf("map.dbf")[-3]
v <- coef(lm(formula(z ~ pop), map))
