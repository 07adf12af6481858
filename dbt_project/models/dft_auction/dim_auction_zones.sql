{{ zone_factors() }}
