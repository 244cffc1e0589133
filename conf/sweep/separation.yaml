# The first interferer's angle from the look direction, in degrees.
key: separation
values: [2, 4, 6, 8, 10, 12, 15, 20, 25, 30]
