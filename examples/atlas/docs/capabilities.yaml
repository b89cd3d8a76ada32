# The ops are not listed here: the code that provides each one says so.
connectors: [stac, gee]
datasources: [sentinel-2, elevation]
views: [map, timeseries]
