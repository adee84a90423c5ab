# A config written against version 3. patients.csv is simulated.
# Several of its names are ones that later releases use for things of their own.
name: third
seeds: 2
algorithms: [rrg, greedy]
download: false
run: [sample, items, sites, sites_time, compare_algorithms]
experiments:
  sample:
    problem: rows
    source: iris
    select: 4
    by: species
    minimums: 1
    algorithms: [greedy]
  items:
    problem: table
    source: patients.csv
    ignore: [id]
    select: 2
    ridge: 1
    cv: 3
    algorithms: [greedy]
  sites:
    problem: "mine:Sites"
    reference: north
    sweep_figure: 3
    algorithms: [greedy, lazy_greedy]
    sweep:
      budget: [2, 3]
  sites_time:
    problem: hard
    m: 2
  compare_algorithms:
    problem: regression
    samples: 20
    features: 16
    parts: 3
