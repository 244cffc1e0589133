# The snapshots of one record, as they arrive. It is as long as the largest value.
key: time
values: [1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 40, 50, 70, 100, 140, 200,
         201, 202, 203, 205, 207, 210, 215, 220, 225, 230, 240, 250, 270, 300, 340, 400]
