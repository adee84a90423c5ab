# A small experiment of each kind that needs no PyTorch. test_versions.py writes the files.
seeds: 1
algorithms: [rrg]
download: false
theory: {instances: 1, elements: 4}

experiments:
  regression:
    problem: regression
    samples: 20
    features: 16
    parts: 3
    seeds: 2
    also: [greedy, random, local_search, stochastic_greedy]
  video: {problem: video, duration: 20, segment: 10}
  red: {problem: video, source: red.mp4, segment: 2, blank: 0, bandwidth: 1}
  splice: {problem: splice, keep_every: 200}
  hard:
    problem: hard
    sweep: {m: [2, 3]}
  numbers:
    problem: table
    source: diabetes
    target: progression
    groups: {blood: ["s?"]}
    select: auto
    cv: 2
  classes: {problem: table, source: patients.csv, target: sick, select: 2, cv: 2}
  workbook: {problem: table, source: patients.xlsx, target: dose, select: 2, cv: 0}
  samples: {problem: rows, source: patients.xlsx, select: 3, by: sick, minimums: 1}
  mail: {problem: graph, objective: influence, samples: 2000, select: 3}
