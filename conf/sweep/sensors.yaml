# The number of sensors.
key: scene.sensors
values: [4, 6, 8, 10, 12, 16, 20, 24]
