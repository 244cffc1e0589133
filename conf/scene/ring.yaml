# A ring of 8, with interferers at azimuths of 75° and -130°.
array: ring
sensors: 8
look: 0
interferers: [75, -130]
snapshots: 100
sector_deg: 4.0
unit_norm: false
