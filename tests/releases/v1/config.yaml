# A config written against version 1.
seeds: 2
algorithms: [rrg, greedy, random]
download: false
theory: {instances: 1, elements: 4}
options:
  "mine:sampled_greedy": {samples: 3, runs: 1}
  "mine:shorter": {seed: 7, language: "no", runs: 1}
experiments:
  trial:
    problem: regression
    samples: 20
    features: 16
    parts: 3
    seeds: 1
    also: ["mine:sampled_greedy", "mine:shorter"]
    sweep:
      instance_seed: [0, 1]
  study:
    problem: table
    source: diabetes
    target: progression
    groups: {blood: ["s?"], body: [bmi, bp]}
    capacities: {blood: 2, body: 1}
    select: 5
    require: [age]
    algorithms: [rrg, exact]
    sweep:
      options.exact.max_bases: [1000, 2000]
