# Three days in an invented plant that builds pumps. Times are in hours.
name: A pump plant (invented)
start: 2027-03-01 07:00
time_unit: hour
pausable: true  # Work stops for lunch and for the night, and then goes on.

machines:
  - name: Lathe
    shifts: &day
      - {days: [mon, tue, wed, thu, fri], start: "07:00", end: "12:00"}
      - {days: [mon, tue, wed, thu, fri], start: "12:30", end: "15:30"}
    setup_needs: {Setter: 1}
  - {name: Mill, shifts: *day, setup_needs: {Setter: 1}}
  - {name: Booth, shifts: *day}
  - {name: Bench, shifts: *day}

resources:
  - name: Operator
    capacity: 2
    # One of the two is on a course.
    downtime: [{start: 2027-03-02 07:00, end: 2027-03-02 12:00, capacity: 1}]
  - name: Setter
    shifts: [{days: [mon, tue, wed, thu, fri], start: "07:00", end: "12:00"}]

materials:
  - {name: Castings, stock: 20, deliveries: [{time: 2027-03-01 13:00, amount: 20}]}

jobs:
  - name: Small housings
    operations:
      - {name: Bore, durations: {Mill: 3}, setup: 0.5, needs: {Operator: 1}, consumes: {Castings: 20}}
      # Paint goes on in one go, and dries for four hours.
      - {name: Paint, durations: {Booth: 1}, needs: {Operator: 1}, pausable: false, min_wait: 4}
      - {name: Inspect, durations: {Bench: 0.5}}
  - name: Small shafts
    operations:
      - {name: Turn, durations: {Lathe: 2.5}, setup: 0.5, needs: {Operator: 1}}
      - {name: Keyway, durations: {Mill: 1}, setup: 0.5, needs: {Operator: 1}}
  - name: Small pumps
    after: [Small housings, Small shafts]
    due: 2027-03-02 15:30
    operations:
      - {name: Assemble, durations: {Bench: 3}, needs: {Operator: 2}}
  - name: Large housings
    operations:
      - {name: Bore, durations: {Mill: 4.5}, setup: 1, needs: {Operator: 1}, consumes: {Castings: 12}}
      - {name: Paint, durations: {Booth: 1.5}, needs: {Operator: 1}, pausable: false, min_wait: 4}
      - {name: Inspect, durations: {Bench: 0.5}}
  - name: Large shafts
    operations:
      - {name: Turn, durations: {Lathe: 6}, setup: 0.5, needs: {Operator: 1}}
  - name: Large pumps
    after: [Large housings, Large shafts]
    due: 2027-03-03 12:00
    operations:
      - {name: Assemble, durations: {Bench: 4}, needs: {Operator: 1}}

objective:
  weights: {tardiness: 1}
  then: [{makespan: 1}]
